/** One-stage nonstandard schemes: `(x⁺ - x) / φ = inflow + x · growth - x⁺ · drain`. */
import { derivative } from '../algebra/derivative.js';
import {
  call,
  choose,
  constant,
  type Expr,
  factorsOf,
  baseAndExponent,
  isZero,
  minus,
  negate,
  numberOf,
  ONE,
  over,
  plus,
  same,
  scale,
  sum,
  symbol,
  times,
  ZERO,
} from '../algebra/expression.js';
import { mentions, substitute } from '../algebra/traverse.js';
import { isZeroAt } from '../analysis/positivity/safe-form.js';
import { type Part } from '../analysis/positivity/split.js';
import { perHead } from '../analysis/positivity/per-head.js';
import type { System } from '../analysis/system.js';
import { nextName } from '../model/model.js';
import { PHI, ProgramBuilder } from './program.js';
import type { Method, Scheme } from './scheme.js';

/** Each may use the new values of earlier species. */
interface Row {
  readonly inflow: Expr;
  readonly growth: Expr;
  readonly drain: Expr;
}

/** `B = -∂F/∂y⁺` at `y⁺ = y`, for the rates `F` of a nonlocal scheme. */
export function implicitPart({ names }: System, rates: readonly Expr[]): Expr[][] {
  const unchanged = new Map(names.map((name) => [nextName(name), symbol(name)]));
  return rates.map((rate) =>
    names.map((name) =>
      mentions(rate, nextName(name))
        ? substitute(negate(derivative(rate, nextName(name))), unchanged)
        : ZERO,
    ),
  );
}

function oneStage(system: System, rows: readonly Row[]): Method {
  const builder = new ProgramBuilder(system);
  const updated = new Map<string, Expr>();
  const next = rows.map(({ inflow, growth, drain }, i) => {
    const above = plus(
      times(builder.state[i]!, plus(ONE, scale(PHI, growth))),
      drain === ZERO ? times(PHI, inflow) : scale(PHI, inflow),
    );
    const value = builder.bind(
      i,
      'Next',
      substitute(over(above, plus(ONE, scale(PHI, drain))), updated),
    );
    updated.set(nextName(system.names[i]!), value);
    return value;
  });
  const rates = rows.map(({ inflow, growth, drain }, i) =>
    minus(
      plus(inflow, times(builder.state[i]!, growth)),
      times(symbol(nextName(system.names[i]!)), drain),
    ),
  );
  return {
    program: builder.finish(next),
    linearisation: { kind: 'nonlocal', implicit: implicitPart(system, rates), exact: true },
    kept: [],
  };
}

function patankarStep(system: System): Method {
  return oneStage(
    system,
    system.splits.map(({ inflow, growth, loss }) => ({ inflow, growth, drain: loss })),
  );
}

function eulerStep(system: System): Method {
  const rows = system.rates.map((inflow) => ({ inflow, growth: ZERO, drain: ZERO }));
  return { ...oneStage(system, rows), kept: system.totals };
}

/** One-species terms are weighed with δ and 1 - δ, and interactions with γ and 1 - γ. */
function nonlaoponStep(system: System, delta: number, gamma: number): Method {
  const { names } = system;
  const rows = system.splits.map(({ parts, inflow, growth, loss }, i): Row => {
    if (system.model.species[i]!.signed) return { inflow, growth, drain: loss };
    const shares = parts.map((part): Partial<Row> => {
      const interacts = names.some((name, j) => j !== i && mentions(part.term.value, name));
      const weight = constant(interacts ? gamma : delta);
      const excess = scale(minus(weight, ONE), part.value);
      if (part.kind === 'loss') return { drain: scale(weight, part.value), growth: excess };
      const fed = withUpdatedFood(system, part, i);
      return part.kind === 'inflow'
        ? { inflow: fed }
        : { growth: scale(weight, fed), drain: excess };
    });
    const total = (key: keyof Row): Expr => sum(shares.map((share) => share[key] ?? ZERO));
    return { inflow: total('inflow'), growth: total('growth'), drain: total('drain') };
  });
  return { ...oneStage(system, rows), positive: delta >= 1 && gamma >= 1 };
}

/** A gain with the new value in place of one factor, the first that is an earlier species. */
function withUpdatedFood(system: System, { kind, term, value }: Part, eater: number): Expr {
  const isFactor = (name: string): boolean =>
    factorsOf(term.value)
      .map(baseAndExponent)
      .some(([base, exponent]) => same(base, symbol(name)) && (numberOf(exponent) ?? 0) >= 1);
  const food = system.model.species
    .slice(0, eater)
    .find(({ name, signed }) => !signed && isFactor(name));
  if (!food || term.sign !== 1) return value;
  const gain = kind === 'growth' ? over(term.value, symbol(system.names[eater]!)) : term.value;
  const [before, after] = [symbol(food.name), symbol(nextName(food.name))];
  const rate = perHead(gain, food.name, system);
  const isUnbounded = (factor: Expr): boolean =>
    factor.kind === 'power' &&
    !system.signs.isNonNegative(factor.exponent) &&
    !system.signs.isNonZero(factor.base);
  // Per head of food, a ratio-dependent gain has no bound near the origin.
  if (!factorsOf(rate).some(isUnbounded)) return times(after, rate);
  return choose(isZeroAt(before), ZERO, times(value, call('group', over(after, before))));
}

function woodKojouharovStep(system: System): Method {
  const { species } = system.model;
  const builder = new ProgramBuilder(system);
  const next = builder.bindAll('Rate', system.rates).map((f, i) => {
    const x = builder.state[i]!;
    const rising = plus(x, times(PHI, f));
    if (species[i]!.signed) return rising;
    return choose(
      call('>=', f, ZERO),
      rising,
      times(x, call('quotient', x, minus(x, times(PHI, f)))),
    );
  });
  // The step is Euler's to first order, except for an absent species that decays. If that species
  // also has an inflow the step is only piecewise linear there, and Euler's bound stands in.
  const isClosed = system.splits.map(({ inflow }, i) => isZero(inflow) && !species[i]!.signed);
  const implicit = system.jacobian.map((row, i) =>
    row.map((slope, j) =>
      i === j && isClosed[i]
        ? choose(isZeroAt(builder.state[i]!), call('max', negate(slope), ZERO), ZERO)
        : ZERO,
    ),
  );
  const exact = species.every(({ signed }, i) => signed || isClosed[i]);
  return {
    program: builder.finish(next),
    linearisation: { kind: 'nonlocal', implicit, exact },
    kept: [],
  };
}

const NONSTANDARD = {
  order: 1,
  positive: true,
  conservative: false,
  baseline: false,
  guard: 'denominator',
  options: [],
} as const;
const NONLAOPON = { ...NONSTANDARD, source: 'Nonlaopon et al. 2022' };
const EULER = {
  ...NONSTANDARD,
  positive: false,
  conservative: true,
  baseline: true,
  apply: eulerStep,
};

export const pesn: Scheme = {
  ...NONSTANDARD,
  name: 'pesn',
  summary: 'Explicit gains, implicit losses and a bounded denominator',
  source: 'Dimitrov and Kojouharov 2007',
  apply: patankarStep,
};

export const nonlaopon: Scheme = {
  ...NONLAOPON,
  name: 'nonlaopon',
  summary: 'Species in turn, with terms weighed by delta and gamma',
  options: ['delta', 'gamma'],
  apply: (system, { delta = 2, gamma = 1 }) => nonlaoponStep(system, delta, gamma),
};

export const nonlaopon1: Scheme = {
  ...NONLAOPON,
  name: 'nonlaopon-1',
  summary: 'nonlaopon with delta 2 and gamma 1',
  apply: (system) => nonlaoponStep(system, 2, 1),
};

export const nonlaopon2: Scheme = {
  ...NONLAOPON,
  name: 'nonlaopon-2',
  summary: 'nonlaopon with delta 1 and gamma 2',
  apply: (system) => nonlaoponStep(system, 1, 2),
};

export const woodKojouharov: Scheme = {
  ...NONSTANDARD,
  name: 'wood-kojouharov',
  summary: 'Euler where a species rises, a quotient where it falls',
  source: 'Wood and Kojouharov',
  apply: woodKojouharovStep,
};

export const patankarEuler: Scheme = {
  ...NONSTANDARD,
  name: 'patankar-euler',
  summary: 'pesn with the plain step for its denominator',
  source: 'Patankar',
  baseline: true,
  guard: 'none',
  apply: patankarStep,
};

export const euler: Scheme = {
  ...EULER,
  name: 'euler',
  summary: 'Forward Euler',
  source: 'Euler',
  guard: 'none',
};

export const esnEuler: Scheme = {
  ...EULER,
  name: 'esn-euler',
  summary: 'Forward Euler with a bounded denominator',
  source: 'Dimitrov and Kojouharov 2007',
};
