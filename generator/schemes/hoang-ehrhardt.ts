/** The second-order nonstandard scheme, whose denominator depends on the state. */
import {
  call,
  choose,
  constant,
  type Expr,
  minus,
  ONE,
  over,
  plus,
  reciprocal,
  sum,
  symbol,
  times,
  ZERO,
} from '../algebra/expression.js';
import { isZeroAt } from '../analysis/positivity/safe-form.js';
import { productionOf } from '../analysis/positivity/split.js';
import type { System } from '../analysis/system.js';
import { PHI, ProgramBuilder, weightName } from './program.js';
import type { Method, Scheme } from './scheme.js';

const TWO = constant(2);

/**
 * `h / φ` for `z = τ h`. The paper's `φ = h expm1(z) / z` overflows near a nullcline, where τ is
 * unbounded, and loses order there. Its tangent beyond `z = 2` does neither, and the proofs need
 * only `φ > 0`. So where τ has no value, `φ = h` serves.
 */
function inverseFactor(z: Expr): Expr {
  const slope = over(plus(call('exp', TWO), ONE), constant(4));
  const tangent = reciprocal(minus(times(slope, z), ONE));
  const isUsable = call('and', call('!=', z, ZERO), call('<', call('abs', z), constant(1e100)));
  return choose(isUsable, choose(call('>', z, TWO), tangent, over(z, call('expm1', z))), ONE);
}

function apply(system: System): Method {
  const { names, splits } = system;
  const builder = new ProgramBuilder(system);
  const { state } = builder;
  const production = builder.bindAll(
    'Production',
    splits.map((split, i) => productionOf(split, names[i]!)),
  );
  const loss = builder.bindAll(
    'Loss',
    splits.map((split) => split.loss),
  );
  const rates = builder.bindAll(
    'Rate',
    state.map((x, i) => minus(production[i]!, times(x, loss[i]!))),
  );
  const next = state.map((x, i) => {
    const weight = symbol(weightName(names[i]!));
    const bend = sum([
      ...system.jacobian[i]!.map((slope, j) => times(slope, rates[j]!)),
      system.drift[i]!,
    ]);
    const damping = builder.bind(i, 'Damping', plus(loss[i]!, weight));
    const tau = plus(times(TWO, damping), over(builder.bind(i, 'Bend', bend), rates[i]!));
    const rho = builder.bind(
      i,
      'Rho',
      over(inverseFactor(builder.bind(i, 'Exponent', times(PHI, tau))), PHI),
    );
    return choose(
      isZeroAt(rates[i]!),
      x,
      over(plus(times(x, plus(rho, weight)), production[i]!), plus(rho, damping)),
    );
  });
  return { program: builder.finish(next), linearisation: { kind: 'weighted' }, kept: [] };
}

export const hoangEhrhardt: Scheme = {
  name: 'hoang-ehrhardt',
  summary: 'One stage, with weights and a denominator that follows the state',
  source: 'Hoang and Ehrhardt 2023',
  order: 2,
  positive: true,
  conservative: false,
  baseline: false,
  guard: 'weights',
  options: ['weights'],
  apply,
};
