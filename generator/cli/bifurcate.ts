import type { Varied } from '../../templates/continuation/report.js';
import { bifurcationsOf } from '../dynamics/bifurcate.js';
import { fail } from '../model/diagnostic.js';
import { bifurcationCsv, bifurcationText } from '../report/bifurcations.js';
import { planOf } from '../schemes/plan.js';
import { configure } from '../spec/settings.js';
import { type ModelFlags, settingsOf } from './flags.js';
import { plotFormat, writePlot } from './plot-file.js';
import { checkOutputs, checkWritable, printJson, Sink } from './sink.js';
import { modelFrom } from './spec.js';
import { warn } from './terminal.js';

interface Flags extends ModelFlags {
  readonly vary: Varied;
  readonly json?: boolean;
  readonly out?: string;
  readonly plot?: string;
  readonly log?: boolean;
}

export async function run(spec: string, flags: Flags): Promise<boolean> {
  const { out, plot, log = false } = flags;
  if (plot !== undefined) plotFormat(plot);
  else if (log) fail('usage', '--log needs --plot', undefined, 'add --plot FILE.svg');
  if (out !== undefined) checkWritable(out);
  checkOutputs(spec, flags);
  const model = configure(modelFrom(spec), settingsOf(flags));
  const found = bifurcationsOf(planOf(model), flags.vary);
  if (out !== undefined)
    new Sink(out)
      .write(/\.json$/i.test(out) ? `${JSON.stringify(found)}\n` : bifurcationCsv(found))
      .close();
  if (plot !== undefined) {
    const { bifurcationChart } = await import('../plot/bifurcation-chart.js');
    await writePlot(plot, bifurcationChart(model.name, found, log));
  }
  if (flags.json) printJson(found);
  else Sink.print(bifurcationText(found));
  warn(found.warnings);
  return true;
}
