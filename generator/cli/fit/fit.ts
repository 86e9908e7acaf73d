import { resolve } from 'node:path';
import { fitModel } from '../../fit/fit.js';
import type { FitOptions } from '../../fit/result.js';
import type { FitProgress } from '../../fit/search/crew.js';
import { fail } from '../../model/diagnostic.js';
import { fitText } from '../../report/fit.js';
import { planOf } from '../../schemes/plan.js';
import { modelWarnings } from '../../schemes/warnings.js';
import { configure } from '../../spec/settings.js';
import { type ModelFlags, settingsOf } from '../flags.js';
import { plotFormat, writePlot } from '../plot-file.js';
import { counting, Progress } from '../progress.js';
import { checkWritable, printJson, Sink } from '../sink.js';
import { modelFrom } from '../spec.js';
import { note, warn } from '../terminal.js';
import { checkSpecName, writeFitted } from './fitted-spec.js';

interface Flags extends ModelFlags, Omit<FitOptions, 'data'> {
  readonly json?: boolean;
  readonly out?: string;
  readonly plot?: string;
  readonly log?: boolean;
}

const STAGES = { start: 'starts', polish: 'minima polished', profile: 'ends of intervals' };

function checkFlags(spec: string, data: string, { out, plot, log, scheme }: Flags): void {
  if (plot !== undefined) plotFormat(plot);
  else if (log) fail('usage', '--log needs --plot', undefined, 'add --plot FILE.svg');
  if (scheme !== undefined)
    fail(
      'usage',
      'a fit takes the adaptive solver, and no scheme',
      undefined,
      'leave out --scheme',
    );
  if (out !== undefined) {
    checkSpecName(out);
    checkWritable(out);
  }
  if ([out, plot].some((path) => path !== undefined && resolve(path) === resolve(data)))
    fail('usage', `--out and --plot must not replace the data of ${spec}`);
}

export async function run(spec: string, data: string, flags: Flags): Promise<boolean> {
  checkFlags(spec, data, flags);
  const written = modelFrom(spec);
  const plan = planOf(configure(written, settingsOf(flags)));
  warn(modelWarnings(plan).map((warning) => `${spec}: ${warning}`));
  let progress = new Progress(counting(STAGES.start), Infinity);
  let last = '';
  const onProgress: FitProgress = (stage, done, total) => {
    if (last !== (last = `${stage} ${total}`))
      progress = progress.next(counting(STAGES[stage]), total, done);
    progress.update(done);
  };
  const fitted = await fitModel(plan.system, { ...flags, data, onProgress }).finally(() =>
    progress.erase(),
  );
  const { fit } = fitted;
  if (flags.json) printJson(fit);
  else Sink.print(fitText(written, fit));
  fit.notes.forEach(note);
  warn(fit.warnings);
  if (flags.out !== undefined && fit.converged)
    writeFitted(spec, written, settingsOf(flags), fit, flags.out);
  else if (flags.out !== undefined) note(`${flags.out} was not written.`);
  if (flags.plot !== undefined) {
    const { fitChart } = await import('../../plot/fit-chart.js');
    await writePlot(flags.plot, fitChart(written, fitted, flags.log ?? false));
  }
  return fit.converged;
}
