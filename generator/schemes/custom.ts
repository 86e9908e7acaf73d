/** A user's own scheme, `(next(x) - x) / φ = rate`: solved for the new state, and put to the test. */
import { blocksOf } from '../../templates/runtime/numerics/matrix.js';
import { sampler } from '../../templates/runtime/numerics/random.js';
import { derivative } from '../algebra/derivative.js';
import { evaluate, type Values } from '../algebra/evaluate.js';
import {
  constant,
  type Expr,
  HALF,
  isUndefined,
  isZero,
  minus,
  negate,
  ONE,
  over,
  plus,
  power,
  scale,
  sum,
  symbol,
  termsOf,
  TIME_NAME,
  times,
  ZERO,
} from '../algebra/expression.js';
import { NON_NEGATIVE, POSITIVE } from '../algebra/interval.js';
import { provedEqual } from '../algebra/polynomials/ring.js';
import { mentions, replace, substitute } from '../algebra/traverse.js';
import { determinant } from '../analysis/equilibria/characteristic.js';
import { multiplyOut } from '../analysis/conserved.js';
import { safeForm } from '../analysis/positivity/safe-form.js';
import type { Orthant } from '../analysis/domain.js';
import type { System } from '../analysis/system.js';
import { fail } from '../model/diagnostic.js';
import { type Formula, nextName, parameterValues, type SchemeOptions } from '../model/model.js';
import { implicitPart } from './one-stage.js';
import { PHI, PHI_NAME, ProgramBuilder } from './program.js';
import type { Method, Scheme } from './scheme.js';

/** Species whose new values depend on one another are solved by Cramer's rule, up to this many. */
const LARGEST_BLOCK = 4;

function apply(system: System, { rates }: SchemeOptions): Method {
  const { names, model } = system;
  if (!rates)
    fail(
      'invalid-option',
      'a custom scheme needs "rates"',
      model.scheme.places.name,
      'add rates: { x: r * x - d * next(x) } with one for each species',
    );
  checkConsistency(system, rates);

  const nonNegative = model.species
    .filter(({ signed }) => !signed)
    .map(({ name }) => [nextName(name), NON_NEGATIVE] as const);
  const orthant: Orthant = {
    signs: system.signs.where(new Map([...nonNegative, [PHI_NAME, POSITIVE]])),
    states: new Set([...names, ...names.map(nextName)]),
  };
  const builder = new ProgramBuilder(system);
  const updated = new Map<string, Expr>();
  let proved = true;
  for (const block of solvingOrder(names, rates)) {
    solveBlock(block, names, rates, orthant).forEach(({ above, below }, k) => {
      const i = block[k]!;
      proved &&=
        model.species[i]!.signed ||
        (orthant.signs.isNonNegative(above) && orthant.signs.isPositive(below));
      const value = over(safeForm(above, orthant, 'rate'), safeForm(below, orthant, 'rate'));
      updated.set(nextName(names[i]!), builder.bind(i, 'Next', substitute(value, updated)));
    });
  }
  const program = builder.finish(names.map((name) => updated.get(nextName(name))!));
  const implicit = implicitPart(
    system,
    rates.map(({ value }) => value),
  );
  return {
    program,
    linearisation: {
      kind: 'nonlocal',
      implicit: implicit.map((row) => row.map((entry) => safeForm(entry, system, 'rate'))),
      exact: true,
    },
    order: isSecondOrder(system, implicit) ? 2 : 1,
    positive: proved,
    kept: system.totals.filter((weights) =>
      provedEqual(sum(rates.map(({ value }, i) => times(weights[i]!, value))), ZERO),
    ),
    warnings: proved ? [] : [refutation(system, program)],
  };
}

/** Groups of species that must be solved together, each after those that it uses. */
function solvingOrder(names: readonly string[], rates: readonly Formula[]): number[][] {
  const uses = (i: number, j: number): boolean => mentions(rates[i]!.value, nextName(names[j]!));
  const waiting = blocksOf(names.length, uses);
  const order: number[][] = [];
  while (waiting.length > 0) {
    const ready = waiting.findIndex((block) =>
      waiting.every(
        (other) => other === block || !block.some((i) => other.some((j) => uses(i, j))),
      ),
    );
    order.push(...waiting.splice(ready, 1));
  }
  return order;
}

function solveBlock(
  block: readonly number[],
  names: readonly string[],
  rates: readonly Formula[],
  { signs }: Orthant,
): { above: Expr; below: Expr }[] {
  const unknowns = block.map((i) => nextName(names[i]!));
  const expanded = (e: Expr): Expr =>
    sum(multiplyOut(e, (part) => !signs.hasSign(part) || mentions(part, PHI_NAME)));
  const atZero = (e: Expr): Expr =>
    expanded(unknowns.reduce((rest, name) => replace(rest, name, ZERO), e));
  const slopes = block.map((i) =>
    unknowns.map((name) => expanded(derivative(rates[i]!.value, name))),
  );
  const known = block.map((i) => plus(symbol(names[i]!), scale(PHI, atZero(rates[i]!.value))));
  const matrix = slopes.map((row, k) =>
    row.map((slope, j) => minus(k === j ? ONE : ZERO, scale(PHI, atZero(slope)))),
  );
  const isSolvable =
    block.length <= LARGEST_BLOCK && ![...known, ...matrix.flat()].some(isUndefined);

  if (isSolvable && !slopes.flat().some((slope) => mentions(slope, new Set(unknowns)))) {
    const below = expanded(determinant(matrix));
    return block.map((_, k) => ({
      above: expanded(determinant(matrix.map((row, i) => row.with(k, known[i]!)))),
      below,
    }));
  }
  const bend = derivative(slopes[0]![0]!, unknowns[0]!);
  if (isSolvable && block.length === 1 && !mentions(bend, unknowns[0]!)) {
    // The root that tends to the old value as φ falls, in the form that has no subtraction.
    const [b, c] = [matrix[0]![0]!, known[0]!];
    const root = power(plus(times(b, b), times(constant(2), PHI, negate(bend), c)), HALF);
    return [{ above: times(constant(2), c), below: plus(b, root) }];
  }
  fail(
    'unsuitable-scheme',
    `this rate cannot be solved for next(${names[block[0]!]})`,
    rates[block[0]!]!.place,
    `keep it linear or quadratic in its own next value, and linear in those of up to ${LARGEST_BLOCK} species that depend on one another`,
  );
}

/** States and times over several decades, with the model's parameters. */
function* samplePoints(
  { model }: System,
  count: number,
  withZeros: boolean,
): Generator<Map<string, number>> {
  const random = sampler(2);
  for (let k = 0; k < count; k++) {
    const draw = (): number => Number((10 ** ((1 + k / 50) * (random() - 0.5))).toPrecision(2));
    const state = model.species.map(
      ({ name, signed }) =>
        [
          name,
          withZeros && random() < 0.2 ? 0 : signed && random() < 0.5 ? -draw() : draw(),
        ] as const,
    );
    yield new Map([...parameterValues(model), ...state, [TIME_NAME, draw()]]);
  }
}

function differ(a: Expr, b: Expr, values: Values): boolean {
  const size = [...termsOf(a), ...termsOf(b)].reduce(
    (total, term) => total + Math.abs(evaluate(term, values)),
    0,
  );
  return Math.abs(evaluate(a, values) - evaluate(b, values)) > 1e-9 * size;
}

const describe = (names: readonly string[], values: Values): string =>
  names.map((name) => `${name} = ${values.get(name)}`).join(', ');

function checkConsistency(system: System, rates: readonly Formula[]): void {
  const { names, model } = system;
  const unchanged = new Map(names.map((name) => [nextName(name), symbol(name)]));
  rates.forEach(({ value, place }, i) => {
    const [own, wanted] = [substitute(value, unchanged), model.species[i]!.rate.value];
    if (provedEqual(own, wanted)) return;
    // A scheme has to hold for the parameters that a module is given later, too.
    for (const values of samplePoints(system, 100, false)) {
      const shifted = new Map(values);
      model.parameters.forEach(({ name, value: usual }, k) =>
        shifted.set(name, (usual || 0.1) * (1 - 0.01 / (k + 2))),
      );
      const point = [values, shifted].find((candidate) => differ(own, wanted, candidate));
      if (!point) continue;
      const [got, expected] = [own, wanted].map((e) => Number(evaluate(e, point).toPrecision(6)));
      const where =
        describe(names, point) + (point === shifted ? ', with slightly different parameters,' : '');
      fail(
        'inconsistent-scheme',
        `with next values equal to the old ones this must be the rate of "${names[i]}", but at ${where} it is ${got} and not ${expected}`,
        place,
        'look for a dropped term, or weights that do not add up to one',
      );
    }
  });
}

/** The step is `y + φ f - φ² B f + …`, and the solution `y + h f + h² (J f + ∂f/∂t) / 2 + …`. */
function isSecondOrder({ names, model }: System, implicit: readonly Expr[][]): boolean {
  const f = model.species.map(({ rate }) => rate.value);
  return f.every((rate, i) => {
    const terms = names.map((name, j) =>
      times(plus(derivative(rate, name), times(constant(2), implicit[i]![j]!)), f[j]!),
    );
    const excess = sum([...terms, derivative(rate, TIME_NAME)]);
    return isZero(excess) || provedEqual(excess, ZERO);
  });
}

function refutation(system: System, program: Method['program']): string {
  const { names, model } = system;
  for (const values of samplePoints(system, 400, true)) {
    for (const phi of [0.1, 1, 10, 1e3, 1e6]) {
      values.set(PHI_NAME, phi);
      for (const { name, value } of program.assignments) values.set(name, evaluate(value, values));
      const next = program.next.map((e) => evaluate(e, values));
      const i = next.findIndex((value, k) => value < 0 && !model.species[k]!.signed);
      if (i >= 0)
        return `The custom scheme is not positive: from ${describe(names, values)} with φ = ${phi} it gives ${names[i]} = ${Number(next[i]!.toPrecision(6))}.`;
    }
  }
  return 'The custom scheme stayed non-negative at 2,000 sampled states and steps, but that is not proved.';
}

export const custom: Scheme = {
  name: 'custom',
  summary: 'Your own rates with next(x); order and positivity are derived',
  source: 'the spec',
  order: 1,
  positive: false,
  conservative: false,
  baseline: false,
  guard: 'denominator',
  options: ['rates'],
  apply,
};
