import { wrap } from '../emit/wrap.js';
import { printable } from '../model/diagnostic.js';
import { compilePlan } from '../run/compile.js';
import { runChecks } from '../verify/checks.js';
import type { ModelFlags } from './flags.js';
import { planFrom } from './spec.js';
import { printJson, Sink } from './sink.js';

export function run(spec: string, flags: ModelFlags & { json?: boolean }): boolean {
  const plan = planFrom(spec, flags);
  const { passed, checks } = runChecks(plan, compilePlan(plan));
  if (flags.json) printJson({ passed, checks });
  else {
    const rows = checks.flatMap(({ name, status, detail }) =>
      wrap(detail, 71).map(
        (text, k) =>
          (k === 0
            ? `  ${(status === 'failed' ? 'FAILED' : status).padEnd(9)}${name.padEnd(18)}`
            : ' '.repeat(29)) + text,
      ),
    );
    const verdict = passed ? 'passed its checks' : 'failed';
    Sink.print(
      `${printable(plan.system.model.name)} under ${plan.scheme.name} ${verdict}\n${rows.join('\n')}\n`,
    );
  }
  return passed;
}
