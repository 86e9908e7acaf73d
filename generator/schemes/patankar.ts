/** Modified Patankar schemes, each a table of Patankar solves. */
import { type Expr, ZERO } from '../algebra/expression.js';
import { networkOf, withSafeAmounts } from '../analysis/flows/flows.js';
import type { System } from '../analysis/system.js';
import { withTransfers } from '../analysis/flows/transfers.js';
import { fail } from '../model/diagnostic.js';
import type { SchemeOptions } from '../model/model.js';
import { implicitPart } from './one-stage.js';
import { PatankarSolver, type Sample } from './patankar-solve.js';
import { ProgramBuilder } from './program.js';
import { fraction, integrationWeights, lobattoNodes } from './quadrature.js';
import type { Method, Scheme } from './scheme.js';

/** Stage 0 is the state, and solve `k` of a table makes stage `k + 1`. The last is the new state. */
interface Solve {
  /** The rates at `stage`, a fraction `time` of the way through the step, count with `weight`. */
  readonly rates: readonly { stage: number; time: number; weight: number }[];
  /** The stage that losses are taken in proportion to. */
  readonly sigma: number;
}

const at = (stage: number, time: number, weight: number): Solve['rates'][number] => ({
  stage,
  time,
  weight,
});

const EULER: Solve = { rates: [at(0, 0, 1)], sigma: 0 };
const TRAPEZOID: Solve = { rates: [at(0, 0, 1 / 2), at(1, 1, 1 / 2)], sigma: 1 };
const MPRK43: readonly Solve[] = [
  EULER,
  TRAPEZOID,
  { rates: [at(0, 0, 1 / 4), at(1, 1, 1 / 4)], sigma: 1 },
  { rates: [at(0, 0, 1 / 6), at(1, 1, 1 / 6), at(3, 1 / 2, 2 / 3)], sigma: 2 },
];

/** Each sweep corrects every node from the one before; the last sweep needs only the end. */
function deferredCorrection(order: number): Solve[] {
  const nodes = lobattoNodes(Math.ceil(order / 2) + 1);
  const weights = integrationWeights(nodes);
  const solves: Solve[] = [];
  let stages = nodes.map(() => 0);
  for (let sweep = 1; sweep <= order; sweep++) {
    const before = stages;
    stages = nodes.map((_, m) => {
      if (m === 0 || (sweep === order && m < nodes.length - 1)) return 0;
      return solves.push({
        rates: nodes.map((time, r) => at(before[r]!, time, weights[m]![r]!)),
        sigma: before[m]!,
      });
    });
  }
  return solves;
}

function patankar(system: System, table: readonly Solve[], { transfers }: SchemeOptions): Method {
  const network = withSafeAmounts(
    transfers ? withTransfers(system, networkOf(system)) : networkOf(system),
    system,
  );
  const builder = new ProgramBuilder(system);
  const solver = new PatankarSolver(system, network, builder);
  const stages: (readonly Expr[])[] = [builder.state];
  const samples = new Map<string, Sample>();
  const sampleAt = (stage: number, time: number): Sample => {
    const key = `${stage} ${system.autonomous ? 0 : time}`;
    if (!samples.has(key))
      samples.set(
        key,
        solver.sample(
          stages[stage]!,
          system.autonomous ? ZERO : fraction(time),
          `${samples.size + 1}`,
        ),
      );
    return samples.get(key)!;
  };
  for (const [k, { rates, sigma }] of table.entries()) {
    const mix = rates.map(({ stage, time, weight }) => ({
      sample: sampleAt(stage, time),
      weight: fraction(weight),
    }));
    stages.push(solver.solve(mix, stages[sigma]!, k + 1 < table.length ? `Stage${k + 2}` : 'Next'));
  }
  const linearisation =
    table.length === 1
      ? ({
          kind: 'nonlocal',
          implicit: implicitPart(system, solver.nonlocalRates()),
          exact: true,
        } as const)
      : ({ kind: 'sampled' } as const);
  const warnings =
    (system.totals.length > 0 && network.kept.length < system.totals.length) ||
    network.kept.some((total) => !system.totals.includes(total))
      ? [
          'Not every conserved total is kept. A Patankar solve needs positive weights, and where one process draws on two species it keeps only the sum of their totals.',
        ]
      : [];
  for (const { from, to } of network.untied ?? [])
    warnings.push(
      `What "${system.names[to]}" gains is not tied to what "${system.names[from]}" loses, because a cycle through them gives more than it takes.`,
    );
  return { program: builder.finish(stages.at(-1)!), linearisation, kept: network.kept, warnings };
}

const PATANKAR = {
  positive: true,
  conservative: true,
  baseline: false,
  guard: 'substep',
  options: ['transfers'],
} as const;

export const mpe: Scheme = {
  ...PATANKAR,
  name: 'mpe',
  summary: 'Modified Patankar-Euler',
  source: 'Burchard, Deleersnijder and Meister',
  order: 1,
  apply: (system, options) => patankar(system, [EULER], options),
};

export const mprk22: Scheme = {
  ...PATANKAR,
  name: 'mprk22',
  summary: 'Modified Patankar Runge-Kutta, two solves',
  source: 'Burchard, Deleersnijder and Meister',
  order: 2,
  apply: (system, options) => patankar(system, [EULER, TRAPEZOID], options),
};

export const mprk43: Scheme = {
  ...PATANKAR,
  name: 'mprk43',
  summary: 'Modified Patankar Runge-Kutta, four solves',
  source: 'Kopecz and Meister',
  order: 3,
  apply: (system, options) => patankar(system, MPRK43, options),
};

export const mpdec: Scheme = {
  ...PATANKAR,
  name: 'mpdec',
  summary: 'Modified Patankar deferred correction, of order 2 to 8',
  source: 'Öffner and Torlo',
  order: 4,
  options: ['order', 'transfers'],
  apply(system, options) {
    const { order = 4 } = options;
    if (!Number.isInteger(order) || order < 2 || order > 8) {
      fail(
        'invalid-option',
        `mpdec has no order ${order}`,
        system.model.scheme.places.order,
        'give a whole number from 2 to 8',
      );
    }
    return { ...patankar(system, deferredCorrection(order), options), order };
  },
};
