/** Functions that other formats have and a spec lacks. One that is used becomes a definition. */
import { builtin, named, negated, number, over, type Term, times, total } from './term.js';
import type { Translation } from './translation.js';

const [a, b, n] = [named('a'), named('b'), named('n')];
const ZERO = number(0);
const PI = builtin('pi');
const truncated = (ratio: Term): Term =>
  builtin('if', builtin('<', ratio, ZERO), builtin('ceil', ratio), builtin('floor', ratio));

/** From here on, four terms of Stirling's series are right to rounding. */
const TABULATED = 18;

function factorial(): Term {
  const series = [12, -360, 1260, -1680].map((divisor, k) => {
    const power = k === 0 ? n : builtin('^', n, number(2 * k + 1));
    const term = over(number(1), times(number(Math.abs(divisor)), power));
    return divisor < 0 ? negated(term) : term;
  });
  const stirling = times(
    builtin('sqrt', times(number(2), PI, n)),
    builtin('exp', total([times(n, builtin('log', n)), negated(n), ...series])),
  );
  const from = (k: number, value: number): Term =>
    k > TABULATED
      ? stirling
      : builtin('if', builtin('<', n, number(k + 1)), number(value), from(k + 1, value * (k + 1)));
  return from(1, 1);
}

function angle(): Term {
  const [y, x] = [named('y'), named('x')];
  const slope = builtin('atan', over(y, x));
  const behind = total([slope, builtin('if', builtin('<', y, ZERO), negated(PI), PI)]);
  const upright = over(times(builtin('sign', y), PI), number(2));
  return builtin(
    'if',
    builtin('>', x, ZERO),
    slope,
    builtin('if', builtin('<', x, ZERO), behind, upright),
  );
}

const SUPPLIED = {
  factorial: { args: ['n'], formula: factorial() },
  quotient: { args: ['a', 'b'], formula: truncated(over(a, b)) },
  rem: { args: ['a', 'b'], formula: total([a, negated(times(b, truncated(over(a, b))))]) },
  heav: { args: ['a'], formula: builtin('if', builtin('>=', a, ZERO), number(1), ZERO) },
  atan2: { args: ['y', 'x'], formula: angle() },
};

export type SuppliedName = keyof typeof SUPPLIED;

export function supplied(translation: Translation, wanted: SuppliedName, ...args: Term[]): Term {
  const known = SUPPLIED[wanted];
  const defined = translation.withRole('definition').find((q) => q.formula === known.formula);
  const name = defined?.name ?? translation.fresh(wanted);
  if (!defined) translation.set({ ...known, name, role: 'definition', place: translation.place });
  return { kind: 'call', name, args };
}
