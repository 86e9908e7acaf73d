import { configure } from '../spec/settings.js';
import { table } from '../report/text.js';
import { compareSchemes } from '../run/compare.js';
import { brief } from '../schemes/warnings.js';
import { type ModelFlags, settingsOf } from './flags.js';
import { plotFormat, writePlot } from './plot-file.js';
import { printJson, Sink } from './sink.js';
import { modelFrom } from './spec.js';
import { warn } from './terminal.js';

interface Flags extends ModelFlags {
  readonly until: number;
  readonly schemes?: string[];
  readonly steps?: number[];
  readonly json?: boolean;
  readonly plot?: string;
}

export async function run(spec: string, flags: Flags): Promise<boolean> {
  if (flags.plot !== undefined) plotFormat(flags.plot);
  const { options, ...settings } = settingsOf(flags);
  const model = configure(modelFrom(spec), settings);
  const comparison = compareSchemes(model, { ...flags, options });
  if (flags.plot !== undefined) {
    const { comparisonChart } = await import('../plot/comparison-chart.js');
    const { chart, warnings } = comparisonChart(model.name, comparison);
    await writePlot(flags.plot, chart);
    warn(warnings);
  }
  if (flags.json) {
    printJson(comparison);
    return true;
  }
  const shown = (value: number | null, format: (value: number) => string): string =>
    value === null ? '-' : format(value);
  const hasResidual = comparison.results.some(({ residual }) => residual !== null);
  const rows = comparison.results.map((row, k) => [
    row.scheme === comparison.results[k - 1]?.scheme ? '' : row.scheme,
    brief(row.step),
    shown(row.error, (error) => error.toExponential(2)),
    shown(row.order, (order) => order.toFixed(2)),
    shown(row.minimum, (minimum) =>
      minimum === 0 || (Math.abs(minimum) > 1e-3 && Math.abs(minimum) < 1e5)
        ? brief(minimum, 3)
        : minimum.toExponential(2),
    ),
    row.stable ?? '-',
    ...(hasResidual ? [shown(row.residual, (residual) => residual.toExponential(2))] : []),
    model.space ? shown(row.seconds, (seconds) => brief(seconds, 2)) : shown(row.cost, String),
    [
      row.minimum !== null && row.minimum < 0 && 'goes negative',
      row.status === 'overflow' && 'overflow',
      row.status === 'refused' && 'refused',
      row.stable === 'no' &&
        row.threshold !== null &&
        `past its threshold ${brief(row.threshold, 3)}`,
    ]
      .filter(Boolean)
      .join(', '),
  ]);
  Sink.print(
    table([
      [
        'scheme',
        'step',
        'error',
        'order',
        'minimum',
        'stable',
        ...(hasResidual ? ['residual'] : []),
        model.space ? 'seconds' : 'cost',
        '',
      ],
      ...rows,
    ]),
  );
  Sink.print(
    `\nThe error is summed over species at t = ${flags.until}${model.space ? ', in the worst cell of each.' : '. The cost counts arithmetic, in multiplications.'}\n`,
  );
  warn(comparison.results.flatMap(({ status, detail }) => (status === 'refused' ? [detail!] : [])));
  return true;
}
