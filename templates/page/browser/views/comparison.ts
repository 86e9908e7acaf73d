/** Fixed steps against the solution: each scheme's error, and its run. */
import { GREY } from '../../drawing/palette.js';
import type { PageModel } from '../../data.js';
import { numberLabel } from '../../drawing/ticks.js';
import type { Run } from '../../live/runs.js';
import { errorsOf, type RunError, TOLERANCE } from '../../live/solution.js';
import { chosen, make } from '../elements.js';
import { Figure, type Remark, remark } from '../figure.js';
import { remembered, type Scene } from '../scene.js';
import type { View } from '../stage.js';
import { columnsOf, seriesOf } from './series.js';

/** The reference's own error can be so many times its tolerance. */
const LEAST_ERROR = 100 * TOLERANCE.reference;

function stepRemark({ stepper }: Run, { setting: { h }, rests }: Scene): Remark | undefined {
  if (!stepper) return undefined;
  const { substeps, guarantees } = stepper;
  const { stable, threshold } = guarantees;
  const limit = numberLabel(threshold, 3);
  if (stable === 'no')
    return threshold < Infinity
      ? [`h = ${numberLabel(h, 3)} is past its stability threshold, ${limit}.`, true]
      : ['No stability is claimed.'];
  if (threshold === Infinity && !rests().some(({ stability }) => stability === 'stable'))
    return ['No stable equilibrium sets a threshold.'];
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

function signRemark({ species, signed }: PageModel, run: Run): Remark | undefined {
  const rows = run.values.map((values, i) => {
    const row = signed[i] ? -1 : values.findIndex((value) => value < 0);
    return row < 0 ? Infinity : row;
  });
  const first = Math.min(...rows);
  if (first < Infinity) {
    const name = species[rows.indexOf(first)]!;
    return [`${name} goes negative at t = ${numberLabel(run.times[first]!, 3)}.`, true];
  }
  return run.stepper?.guarantees.positive && signed.includes(false)
    ? ['Positive at every step size.']
    : undefined;
}

export const schemeView: View = (card) => {
  const { model, root } = card;
  const figure = new Figure(card);
  return (scene) => {
    const run = scene.stepped(root.querySelector('select') ? 1 + chosen('baseline') : 0);
    const x = figure.zoom.shown(0, { type: 'linear', domain: [0, scene.setting.until] }, true);
    const { panels, keys } = seriesOf(model, {
      x,
      width: figure.inner.width,
      solution: scene.solution(),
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
      stepRemark(run, scene),
      signRemark(model, run),
      run.trouble !== undefined && [run.trouble, true],
    );
  };
};

function errorText(error: number): string {
  if (error < LEAST_ERROR) return `under ${numberLabel(LEAST_ERROR)}`;
  if (error > 100) return 'blows up';
  return error >= 1e-3 ? `${numberLabel(100 * error, 2)}%` : numberLabel(error, 2);
}

function errorCells({ signed }: PageModel, run: Run, found?: RunError): HTMLElement[] {
  const cell = (text: string, isBad: boolean): HTMLElement =>
    make('td', isBad ? 'failed' : '', text);
  const isNegative = run.values.some(
    (values, i) => !signed[i] && values.some((value) => value < 0),
  );
  const closeUntil =
    found?.closeUntil ?? (run.trouble === undefined ? undefined : (run.times.at(-1) ?? 0));
  return [
    cell(found ? errorText(found.error) : '–', found?.closeUntil !== undefined),
    cell(
      closeUntil === undefined ? (found ? 'the end' : '–') : `t = ${numberLabel(closeUntil, 3)}`,
      closeUntil !== undefined,
    ),
    cell(isNegative ? 'yes' : 'no', isNegative),
  ];
}

export const errorsView: View = ({ model, root }) => {
  const last = remembered<ReturnType<typeof errorsOf>>();
  return ({ setting, stepped }) => {
    const runs = model.methods.map((_, m) => stepped(m));
    const { errors, reference } = last(setting, () => errorsOf(model, setting, runs));
    const rows = model.methods.map(({ name }, m) =>
      make('tr', '', make('th', '', name), ...errorCells(model, runs[m]!, errors[m])),
    );
    root.querySelector('tbody')!.replaceChildren(...rows);
    const stopped = model.methods.filter((_, m) => runs[m]!.trouble).map(({ name }) => name);
    remark(
      root,
      [
        `An error is relative to the species’ peak, against the adaptive solver at ${numberLabel(TOLERANCE.reference)}. Under chaos any error grows in the end.`,
      ],
      stopped.length > 0 && [`Cut short, and measured only so far: ${stopped.join(', ')}.`, true],
      reference.trouble !== undefined && [`The reference: ${reference.trouble}`, true],
    );
  };
};
