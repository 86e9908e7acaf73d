/** Fixed steps against the solution: each scheme's error, and its run. */
import type { PageModel } from '../../data.js';
import { GREY } from '../../drawing/palette.js';
import { numberLabel } from '../../drawing/ticks.js';
import type { Comparison } from '../../live/comparison.js';
import type { Run } from '../../live/runs.js';
import { TOLERANCE } from '../../live/solution.js';
import { Background } from '../background.js';
import { byId, chosen, isChecked, make } from '../elements.js';
import { Figure, type Remark, remark } from '../figure.js';
import type { View } from '../stage.js';
import { columnsOf, seriesOf } from './series.js';

/** The reference's own error can be so many times its tolerance. */
const LEAST_ERROR = 100 * TOLERANCE.reference;

function stepRemark({ stepper }: Run, h: number, hasStable: boolean): Remark | undefined {
  if (!stepper) return undefined;
  const { substeps, guarantees } = stepper;
  const { stable, threshold } = guarantees;
  const limit = numberLabel(threshold, 3);
  if (stable === 'no')
    return threshold < Infinity
      ? [`h = ${numberLabel(h, 3)} is past its stability threshold, ${limit}.`, true]
      : ['No stability is claimed.'];
  if (threshold === Infinity && !hasStable) return ['No stable equilibrium sets a threshold.'];
  const how =
    threshold === Infinity || stepper.solverSteps !== undefined
      ? 'at every step size'
      : substeps > 1
        ? `through ${numberLabel(substeps)} sub-steps, each under the threshold ${limit}`
        : h < threshold
          ? `while h is under ${limit}`
          : `as its denominator stays under ${limit}`;
  return [`Equilibria keep their stability ${how} (${stable}).`];
}

function firstNegative(
  { species, signed }: PageModel,
  run: Run,
): { name: string; t: number } | undefined {
  const rows = run.values.map((values, i) => {
    const row = signed[i] ? -1 : values.findIndex((value) => value < 0);
    return row < 0 ? Infinity : row;
  });
  const first = Math.min(...rows);
  return first < Infinity
    ? { name: species[rows.indexOf(first)]!, t: run.times[first]! }
    : undefined;
}

function signRemark(model: PageModel, run: Run): Remark | undefined {
  const negative = firstNegative(model, run);
  if (negative)
    return [`${negative.name} goes negative at t = ${numberLabel(negative.t, 3)}.`, true];
  return run.stepper?.guarantees.positive && model.signed.includes(false)
    ? ['Positive at every step size.']
    : undefined;
}

function drawRun(
  model: PageModel,
  figure: Figure,
  { setting, solution }: Comparison,
  run: Run,
  hasStable: boolean,
): void {
  const x = figure.zoom.shown(0, { type: 'linear', domain: [0, setting.until] }, true);
  const { panels, keys } = seriesOf(model, {
    x,
    width: figure.inner.width,
    solution,
    stepped: run,
  });
  figure.draw({
    x: { ...x, label: 'time t' },
    panels,
    keys: [...keys, { label: 'the solution (pale)', stroke: `${GREY}66` }],
    grid: true,
  });
  figure.columns = () => columnsOf(model, run);
  figure.remark(
    stepRemark(run, setting.h, hasStable),
    signRemark(model, run),
    run.trouble !== undefined && [run.trouble, true],
  );
}

function errorText(error: number): string {
  if (error < LEAST_ERROR) return `under ${numberLabel(LEAST_ERROR)}`;
  if (error > 100) return 'blows up';
  return error >= 1e-3 ? `${numberLabel(100 * error, 2)}%` : numberLabel(error, 2);
}

function errorCells(
  model: PageModel,
  { runs, errors, trouble }: Comparison,
  m: number,
): HTMLElement[] {
  const [run, found] = [runs[m]!, errors[m]];
  const cell = (text: string, isBad: boolean = false): HTMLElement =>
    make('td', isBad ? 'failed' : '', text);
  const isNegative = firstNegative(model, run) !== undefined;
  const sign = cell(isNegative ? 'yes' : 'no', isNegative);
  if (!found) return [cell('–'), cell('–'), sign];
  const { error, closeUntil, until } = found;
  if (closeUntil !== undefined)
    return [cell(errorText(error), true), cell(`t = ${numberLabel(closeUntil, 3)}`, true), sign];
  const isWhole = (run.trouble ?? trouble) === undefined;
  return [
    cell(errorText(error)),
    cell(isWhole ? 'the end' : `at least t = ${numberLabel(until, 3)}`),
    sign,
  ];
}

function listErrors(model: PageModel, root: HTMLElement, found: Comparison): void {
  const { runs, trouble } = found;
  const rows = model.methods.map(({ name }, m) =>
    make('tr', '', make('th', '', name), ...errorCells(model, found, m)),
  );
  root.querySelector('tbody')!.replaceChildren(...rows);
  const stopped = model.methods.filter((_, m) => runs[m]!.trouble).map(({ name }) => name);
  remark(
    root,
    [
      `An error is relative to the species’ peak, against the adaptive solver at ${numberLabel(TOLERANCE.reference)}. Under chaos any error grows in the end.`,
    ],
    stopped.length > 0 && [`Cut short, and measured only so far: ${stopped.join(', ')}.`, true],
    trouble !== undefined && [`The reference: ${trouble}`, true],
  );
}

/** A stepper finds its threshold when it is made, which can take many frames. So the runs come from a worker. */
export const comparisonView: View = (card) => {
  const { model } = card;
  let drawn: string | undefined;
  const redraw = (): void => {
    drawn = undefined;
    card.redraw();
  };
  const background = new Background('comparison', card.root, redraw, true);
  const figures = ['own-series', 'baseline-series'].map(
    (id) => new Figure({ ...card, root: byId(id), redraw }),
  );
  return ({ setting, rests }) => {
    background.request(setting);
    const hasStable = rests().some(({ stability }) => stability === 'stable');
    const { result } = background;
    const choices = JSON.stringify([
      hasStable,
      chosen('baseline'),
      isChecked('log'),
      isChecked('apart'),
      figures.map(({ zoom }) => zoom.text),
    ]);
    if (!result || choices === drawn) return;
    drawn = choices;
    listErrors(model, byId('errors'), result);
    [0, 1 + chosen('baseline')].forEach((m, k) =>
      drawRun(model, figures[k]!, result, result.runs[m]!, hasStable),
    );
  };
};
