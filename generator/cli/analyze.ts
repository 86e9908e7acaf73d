import { findingsOf } from '../report/findings.js';
import { analysisJson } from '../report/json.js';
import { analysisLatex } from '../report/latex.js';
import { analysisText } from '../report/text.js';
import type { ModelFlags } from './flags.js';
import { planFrom } from './spec.js';
import { printJson, Sink } from './sink.js';

export function run(
  spec: string,
  flags: ModelFlags & { json?: boolean; latex?: boolean },
): boolean {
  const findings = findingsOf(planFrom(spec, flags));
  if (flags.json) printJson(analysisJson(findings));
  else Sink.print((flags.latex ? analysisLatex : analysisText)(findings));
  return true;
}
