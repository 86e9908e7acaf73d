import { fail } from '../model/diagnostic.js';
import { type PageOptions, reportPage } from '../page/page.js';
import type { ModelFlags } from './flags.js';
import { planFrom } from './spec.js';
import { checkWritable, Sink } from './sink.js';
import { warn } from './terminal.js';

interface Flags extends ModelFlags, PageOptions {
  readonly out: string;
}

export function run(spec: string, flags: Flags): boolean {
  const { out } = flags;
  // The ending also keeps a slip of the hand from replacing a spec.
  if (!/\.html?$/i.test(out))
    fail('usage', `"${out}" is not the name of a page`, undefined, 'end it with .html');
  checkWritable(out);
  const { html, verification } = reportPage(planFrom(spec, flags), flags);
  new Sink(out).write(html).close();
  const failed = verification.checks.filter(({ status }) => status === 'failed');
  warn(failed.map(({ name }) => `The ${name} check failed. The page shows how.`));
  return true;
}
