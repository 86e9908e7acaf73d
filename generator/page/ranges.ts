/** Where the page's sliders start, and how far they go. */
import type { SliderRange } from '../../templates/page/data.js';
import { type Complex, eigenvalues } from '../../templates/runtime/numerics/eigenvalues.js';
import { rowsAt } from '../../templates/runtime/stability/field.js';
import { largest } from '../../templates/runtime/numerics/matrix.js';
import { modulus } from '../../templates/runtime/stability/sites.js';
import { evaluate } from '../algebra/evaluate.js';
import { probePosition } from '../analysis/space.js';
import { mentions } from '../algebra/traverse.js';
import { LARGEST_STUDIED } from '../analysis/equilibria/obstacles.js';
import {
  type Formula,
  type Model,
  type Parameter,
  parameterValues,
  type Species,
} from '../model/model.js';
import type { CompiledModel } from '../run/module.js';
import type { Plan } from '../schemes/plan.js';
import type { Findings } from '../report/findings.js';
import { steadyLags } from './subjects.js';

export interface Clock {
  readonly until: number;
  readonly step: number;
}

/** One well-mixed cell. A spatial model's module serves, since its Jacobian is that of a cell. */
export interface Cell {
  readonly module: Pick<CompiledModel, 'jacobian'>;
  readonly start: number[];
}

/** The least round number that is not under `value`. */
function roundUp(value: number): number {
  const power = Math.floor(Math.log10(value));
  return [1, 1.5, 2, 3, 4, 5, 6, 8, 10]
    .map((mantissa) => Number(`${mantissa}e${power}`))
    .find((round) => round >= value * (1 - 1e-9))!;
}

/** Between 50 and 500 positions, a power of ten apart. */
function ranged(name: string, min: number, max: number): SliderRange {
  return { name, min, max, step: Number(`1e${Math.floor(Math.log10((max - min || 1) / 50))}`) };
}

const reachOf = (value: number): number => (value === 0 ? 1 : roundUp(3 * Math.abs(value)));

/** The spec's `range`, or from zero to about three times the value. An end that is refused moves in. */
export function parameterRange(
  { name, value, range }: Parameter,
  module: Pick<CompiledModel, 'resolveParameters'>,
): SliderRange {
  const reach = reachOf(value);
  const [low, high] = range ?? (value < 0 ? [-Infinity, 0] : [0, Infinity]);
  const whole = ranged(name, low > -Infinity ? low : -reach, high < Infinity ? high : reach);
  const isTaken = (trial: number): boolean => {
    try {
      module.resolveParameters({ [name]: trial });
      return true;
    } catch (error) {
      if (error instanceof RangeError) return false;
      throw error;
    }
  };
  const movedIn = (end: number, direction: number): number => {
    for (let k = 0; direction * (value - end) > k * whole.step; k++) {
      const trial = Number((end + direction * k * whole.step).toPrecision(12));
      if (isTaken(trial)) return trial;
    }
    return value;
  };
  return { ...whole, min: movedIn(whole.min, 1), max: movedIn(whole.max, -1) };
}

export function startRange({ name, initial, signed }: Species, i: number, plan: Plan): SliderRange {
  const resting = plan.equilibria.points.map(({ point }) => point[i]!);
  const reach = reachOf(largest([initial, ...resting.map((value) => value / 2)]));
  return ranged(name, signed ? -reach : 0, reach);
}

/** Long enough for a mode to die away, or to swing eight times. */
function spanOf([real, imaginary]: Complex): number {
  const swings = (16 * Math.PI) / Math.abs(imaginary);
  return real > 0 && imaginary !== 0 ? swings : Math.min(5 / Math.abs(real), swings);
}

/** The time in which the fastest mode at the start changes by a factor of e. */
function firstTimeScale({ module, start }: Cell): number {
  const slopes = rowsAt((y, out) => module.jacobian(y, out), start, start.length);
  const pace =
    start.length <= LARGEST_STUDIED && slopes.flat().every(Number.isFinite)
      ? largest(eigenvalues(slopes).map(modulus))
      : largest(slopes.map((row, i) => row[i]!).filter(Number.isFinite));
  return pace > 1e-12 ? 1 / pace : 1;
}

/** So many turns of a repeated event, or lags, show what they lead to. */
const REPEATS = { event: 8, lag: 30 };

/** The time that takes in the tables, the events and the effect of the lags. */
function timelineSpan(model: Model): number {
  const values = parameterValues(model);
  const valueOf = (formula?: Formula): number => (formula ? evaluate(formula.value, values) : 0);
  const events = model.events.flatMap(({ schedule }) =>
    schedule
      ? [
          ...schedule.at.map((time) => 1.25 * valueOf(time)),
          valueOf(schedule.from) + REPEATS.event * valueOf(schedule.every),
        ]
      : [],
  );
  const lags = steadyLags(model).map((lag) => REPEATS.lag * evaluate(lag, values));
  return [...events, ...lags, ...model.tables.map(({ times }) => times.at(-1)!)].reduce(
    (a, b) => Math.max(a, b),
    0,
  );
}

/** A time span that shows the model settle or cycle, from its rates at the start and at rest. */
function usualSpan({ equilibria, system }: Plan, cell: Cell): number {
  const early = (system.autonomous ? 10 : 20) * firstTimeScale(cell);
  const stable = equilibria.points.filter(({ stability }) => stability === 'stable');
  const spans = (stable.length > 0 ? stable : equilibria.points.slice(-1))
    .flatMap((rest) => rest.eigenvalues.map(spanOf))
    .filter(Number.isFinite);
  return roundUp(Math.min(300 * early, Math.max(early, timelineSpan(system.model), ...spans)));
}

/** A field needs steps short enough for its fastest wave, and time for that wave to grow. */
export function openingFieldClock(
  { plan, dispersions }: Findings,
  cell: Cell,
  given: Partial<Clock>,
): Clock {
  const { model } = plan.system;
  const spread = largest(
    model.space!.diffusion.map(
      (e) => evaluate(e, new Map([...parameterValues(model), ...probePosition(model)])) || 0,
    ),
  );
  const bands = dispersions.flatMap((dispersion) => dispersion.bands);
  const span = usualSpan(plan, cell);
  const growing = bands.map(({ growthRate }) => Math.min(10 * span, 8 / growthRate));
  const waves = bands.map(({ fastest }) => 0.5 / (fastest * spread)).filter((time) => time > 0);
  const until = given.until ?? roundUp(Math.max(span, ...growing));
  const step = roundUp(Math.min(until / 800, 0.15 * firstTimeScale(cell), ...waves));
  return { until, step: given.step ?? step };
}

/** The comparison opens just past the baseline's threshold, to show it fail, where that is a fair step. */
export function openingClock(plan: Plan, cell: Cell, baseline: Plan, given: Partial<Clock>): Clock {
  const span = given.until ?? usualSpan(plan, cell);
  const past = 1.15 * baseline.bound.threshold;
  const isFair = past > span / 2000 && past < span / (given.until === undefined ? 8 : 25);
  if (given.step !== undefined || !isFair)
    return { until: span, step: given.step ?? roundUp(span / 200) };
  const step = roundUp(past);
  return { until: given.until ?? roundUp(Math.max(span, 25 * step)), step };
}

/** The parameter that the most conditions of existence and stability depend on. */
export function tellingParameter({ plan, equilibria, elsewhere }: Findings): number {
  const conditions = [
    ...[...equilibria.flatMap(({ closed }) => closed ?? []), ...elsewhere].flatMap(
      ({ existence }) => existence,
    ),
    ...equilibria.flatMap(
      ({ stableWhen }) => stableWhen?.conditions.map(({ alone, local }) => alone ?? local) ?? [],
    ),
  ];
  const counts = plan.system.model.parameters.map(
    ({ name }) => conditions.filter((condition) => mentions(condition, name)).length,
  );
  return Math.max(0, counts.indexOf(Math.max(...counts)));
}
