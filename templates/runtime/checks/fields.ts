/** Checks of a spatial model's whole fields, on small grids that are not square. */
import { largest, tabulate } from '../numerics/matrix.js';
import { sampler } from '../numerics/random.js';
import type { MovementExpectations } from './movement.js';
import { checkOrder, fittedSlope } from './order.js';
import {
  type Check,
  type CheckedStepper,
  type Expectations,
  figure,
  type Subject,
  type Unless,
  unlessRefused,
} from './subject.js';

export interface FieldSubject extends Omit<Subject, 'createStepper'> {
  createStepper(options: {
    h: number;
    points?: readonly number[];
  }): CheckedStepper & { diffuse(y: Float64Array, t?: number): void };
}

export interface FieldExpectations {
  /** For each axis. */
  readonly periodic: readonly boolean[];
  readonly hasFixedSide: boolean;
  /** There is none where the species only diffuse, alike everywhere, between closed or periodic sides. */
  readonly movement?: MovementExpectations;
  readonly spectral: boolean;
  readonly lengths: readonly number[];
  readonly diffusion: readonly number[];
  readonly order: number;
  /** The same equations on a tiny grid, solved cell by cell. */
  readonly tiny: readonly number[];
  readonly solution: Expectations['solution'];
  /** A small disturbance of a uniform equilibrium, with `waves` along the first axis, and its growth over `span`. */
  readonly mode: Unless<{
    readonly point: readonly number[];
    readonly direction: readonly number[];
    readonly waves: number;
    readonly points: number;
    readonly span: number;
    readonly rate: number;
  }>;
}

export type WithFields = Expectations & { readonly fields: FieldExpectations };

const cellsIn = (points: readonly number[]): number => points.reduce((a, b) => a * b);

/** The mode with `waves` periods along an axis, or half as many under zero flux. */
function waveAt(
  { periodic }: FieldExpectations,
  axis: number,
  waves: number,
  index: number,
  count: number,
): number {
  return Math.cos(
    periodic[axis]
      ? (2 * Math.PI * waves * index) / count
      : (Math.PI * waves * (index + 0.5)) / count,
  );
}

/** A single spike, and rough noise with holes, at steps up to a thousand times the explicit limit. */
function* roughRuns(
  subject: FieldSubject,
  { initial, fields }: WithFields,
): Generator<{ h: number; y: Float64Array; stepper: ReturnType<FieldSubject['createStepper']> }> {
  const points = fields.lengths.length === 1 ? [37] : [13, 10];
  const cells = cellsIn(points);
  const spreading = points.reduce(
    (total, count, axis) => total + (count / fields.lengths[axis]!) ** 2,
    0,
  );
  const limit =
    0.5 / (Math.max(largest(fields.diffusion) * spreading, fields.movement?.pace ?? 0) || 1);
  const random = sampler(11);
  for (const h of [0.1, 1, 5, 30, 1000].map((factor) => factor * limit)) {
    const stepper = unlessRefused(() => subject.createStepper({ h, points }));
    if (!stepper || stepper.substeps * cells * initial.length > 2e7) return;
    for (const shape of [
      (cell: number) => Number(cell === 3),
      () => Math.max(0, 3 * random() - 1),
    ]) {
      yield {
        h,
        stepper,
        y: Float64Array.from(
          { length: initial.length * cells },
          (_, at) => (Math.abs(initial[Math.floor(at / cells)]!) || 1) * shape(at % cells),
        ),
      };
    }
  }
}

export function checkFieldPositivity(subject: FieldSubject, expected: WithFields): Check {
  const name = 'field-positivity';
  if (expected.fields.spectral)
    return {
      name,
      status: 'skipped',
      detail: 'The spectral method is not positive; finite-difference is.',
    };
  let [runs, overflows, reached] = [0, 0, 0];
  // A reaction that is followed accurately costs in proportion to the step.
  const { tolerance, course } = expected;
  const longest = tolerance && typeof course !== 'string' ? 1000 * course.interval : Infinity;
  for (const { h, y, stepper } of roughRuns(subject, expected)) {
    if (h > longest) break;
    const speciesAt = (at: number): number => Math.floor((at * subject.species.length) / y.length);
    const firstNegative = (): number =>
      y.findIndex((value, cell) => value < 0 && !expected.signed[speciesAt(cell)]);
    for (let k = 0; k < 3; k++) {
      try {
        stepper.step(y, k * h);
      } catch (error) {
        // A reaction step may refuse what the movement has made negative.
        stepper.diffuse(y, k * h);
        if (firstNegative() < 0) throw error;
      }
      const at = firstNegative();
      if (at >= 0)
        return {
          name,
          status: 'failed',
          detail: `A step of ${figure(h)} from a rough field gives ${subject.species[speciesAt(at)]} = ${figure(y[at]!)}.`,
        };
    }
    if (!y.every(Number.isFinite)) overflows++;
    [runs, reached] = [runs + 1, h];
  }
  if (runs === overflows)
    return {
      name,
      status: runs === 0 ? 'skipped' : 'failed',
      detail: 'No run from a rough field came to an end.',
    };
  return {
    name,
    status: 'passed',
    detail: `No negative value from a spike or from noise, for h up to ${figure(reached)}.${overflows > 0 ? ` ${overflows} of ${runs} runs ended in overflow.` : ''}`,
  };
}

export function checkMass(subject: FieldSubject, expected: WithFields): Check {
  const name = 'mass';
  if (expected.fields.hasFixedSide)
    return { name, status: 'skipped', detail: 'Mass crosses the sides that have fixed values.' };
  let observed = 0;
  for (const { y, stepper } of roughRuns(subject, expected)) {
    const cells = y.length / subject.species.length;
    const masses = (): number[] =>
      subject.species.map((_, i) => y.subarray(i * cells, (i + 1) * cells).reduce((a, b) => a + b));
    const before = masses();
    for (let k = 0; k < 20; k++) stepper.diffuse(y);
    observed = Math.max(observed, largest(masses().map((mass, i) => mass / before[i]! - 1)));
  }
  return {
    name,
    status: observed <= 1e-12 ? 'passed' : 'failed',
    observed,
    detail: `Movement changes the mass of a species by at most a relative ${observed.toPrecision(2)}.`,
  };
}

export function checkSpaceOrder(subject: FieldSubject, { fields }: WithFields): Check {
  const name = 'space-order';
  const { lengths, diffusion, periodic, spectral } = fields;
  if (fields.movement)
    return {
      name,
      status: 'skipped',
      detail: 'No closed form is known. The check "movement" covers these terms.',
    };
  if (largest(diffusion) === 0) return { name, status: 'skipped', detail: 'Nothing diffuses.' };
  const k2 = lengths.reduce(
    (total, length, axis) => total + (((periodic[axis] ? 2 : 1) * Math.PI) / length) ** 2,
    0,
  );
  const sizes = [8, 16, 32];
  // Each species is followed for its own time of decay, against the closed form.
  const errors = sizes.map((size) =>
    largest(
      diffusion.map((coefficient, i) => {
        if (coefficient === 0) return 0;
        const points = lengths.map((_, axis) => size + (axis * size) / 4);
        const shape = tabulate(
          cellsIn(points),
          (cell) =>
            waveAt(fields, 0, 1, cell % size, size) *
            (points[1] ? waveAt(fields, 1, 1, Math.floor(cell / size), points[1]) : 1),
        );
        const y = Float64Array.from(diffusion.flatMap(() => shape.map((value) => 2 + value)));
        const stepper = subject.createStepper({ h: 1 / (coefficient * k2 * 200), points });
        for (let k = 0; k < 200; k++) stepper.diffuse(y);
        return largest(
          shape.map((value, cell) => y[i * shape.length + cell]! - 2 - value / Math.E),
        );
      }),
    ),
  );
  if (spectral)
    return {
      name,
      status: largest(errors) < 1e-11 ? 'passed' : 'failed',
      detail: `A smooth mode decays with an error of ${largest(errors).toPrecision(2)}, where only rounding is expected.`,
    };
  const observed = -Number(fittedSlope(sizes.map(Math.log), errors.map(Math.log)).toFixed(3));
  return {
    name,
    status: observed > 1.8 ? 'passed' : 'failed',
    observed,
    detail: `Order ${observed.toFixed(2)} in space over three grids, where 2 is expected.`,
  };
}

/** From how the module's results at ever shorter steps close in on one another. */
function ownOrder(
  subject: FieldSubject,
  { tiny: points, order }: FieldExpectations,
  { from, span, states }: Exclude<FieldExpectations['solution'], string>,
): Check {
  const counts = tabulate(6, (k) => 64 * 2 ** k);
  const ends = counts.map((steps) => {
    const y = Float64Array.from(states[0]!);
    subject.createStepper({ h: span / steps, points }).advance(y, steps, from);
    return [...y].map((value, at) => value / states[0]![at]!);
  });
  const gaps = ends
    .slice(1)
    .map((end, k) => largest(end.map((value, at) => value - ends[k]![at]!)));
  const observed = -Number(
    fittedSlope(counts.slice(1).map(Math.log), gaps.map(Math.log)).toFixed(3),
  );
  return {
    name: 'time-order',
    status: observed >= order - 0.25 || largest(gaps) < 1e-11 ? 'passed' : 'failed',
    observed,
    detail: `Order ${observed.toFixed(2)} between the module's own steps, where ${order} is expected.`,
  };
}

export function checkTimeOrder(subject: FieldSubject, expected: WithFields): Check {
  const { tiny: points, solution, order } = expected.fields;
  if (expected.fields.movement?.isLimited && typeof solution !== 'string')
    return ownOrder(subject, expected.fields, solution);
  const onTinyGrid: Subject = {
    ...subject,
    createStepper: ({ h }) => subject.createStepper({ h, points }),
  };
  return {
    ...checkOrder(onTinyGrid, { ...expected, solution, order, stepCost: cellsIn(points) }),
    name: 'time-order',
  };
}

export function checkGrowth(subject: FieldSubject, { fields }: WithFields): Check {
  const name = 'growth';
  const { mode, lengths } = fields;
  if (typeof mode === 'string') return { name, status: 'skipped', detail: mode };
  const { point, direction, waves, span, rate } = mode;
  const points = lengths.map((_, axis) => (axis === 0 ? mode.points : 2));
  const shape = tabulate(cellsIn(points), (cell) =>
    waveAt(fields, 0, waves, cell % mode.points, mode.points),
  );
  const y = Float64Array.from(
    point.flatMap((value, i) => shape.map((wave) => value + 1e-6 * direction[i]! * wave)),
  );
  const amplitude = (): number =>
    Math.hypot(
      ...point.map(
        (value, i) =>
          shape.reduce(
            (total, wave, cell) => total + wave * (y[i * shape.length + cell]! - value),
            0,
          ) / (Math.abs(value) || 1),
      ),
    );
  const before = amplitude();
  subject.createStepper({ h: span / 2000, points }).advance(y, 2000);
  const observed = Math.log(amplitude() / before) / span;
  const status =
    Math.abs(observed - rate) * span < 0.02 * Math.max(0.5, Math.abs(rate * span))
      ? 'passed'
      : 'failed';
  return {
    name,
    status,
    observed,
    detail: `Mode ${waves} changes at the rate ${figure(observed)}, where the linearised equations give ${figure(rate)}.`,
  };
}
