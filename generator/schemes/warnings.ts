/** What a user should know about a plan, and about a step taken with it. */
import { rowsAt } from '../../templates/runtime/stability/field.js';
import { qFor } from '../../templates/runtime/stability/guard.js';
import { inverseDenominator } from '../../templates/runtime/stability/iterated-threshold.js';
import { print } from '../algebra/print.js';
import { routineOf } from '../analysis/field.js';
import { instantsOf } from '../analysis/instants.js';
import { phiOf, SAMPLED_STEPS } from './denominator.js';
import { finiteReach, type Plan } from './plan.js';
import { misjudgedPattern } from './split-growth.js';

export const brief = (value: number, digits: number = 6): string =>
  String(Number(value.toPrecision(digits)));

/** Those that hold for an adaptive run too. */
export function modelWarnings({ system }: Plan): string[] {
  const warnings = system.splits.flatMap(({ proved }, i) =>
    proved
      ? []
      : `The rate of "${system.names[i]}" is non-negative at ${system.names[i]} = 0 at every point sampled, but that is not proved, so neither is positivity.`,
  );
  for (const doubt of system.doubts)
    warnings.push(
      `The event ${doubt} at every point sampled, but that is not proved, so neither is positivity. A run stops if an event would make a species negative.`,
    );
  for (const { name, gaps } of system.model.tables.filter((table) => table.gaps > 0))
    warnings.push(
      `The table "${name}" has no value in ${gaps} ${gaps > 1 ? 'rows' : 'row'} of its file, and goes from the row before to the row after.`,
    );
  for (const { name, condition } of instantsOf(system))
    warnings.push(
      `In the rate of "${name}", ${condition.size < 40 ? print(condition) : 'a condition'} changes only at single instants, which has no effect on the solution. Give it a duration, as in t >= 10 and t < 10.1, or make it an event.`,
    );
  if (system.model.space?.method === 'spectral')
    warnings.push('The spectral method is not positive: a rough field can go negative.');
  return warnings;
}

export function planWarnings(plan: Plan): string[] {
  const { system, method, guard, bound, denominator, q, scheme } = plan;
  const { options } = system.model.scheme;
  const warnings = [...(method.warnings ?? []), ...modelWarnings(plan)];
  if (scheme.positive && method.positive === false)
    warnings.push(`${scheme.name} is positive only when delta and gamma are at least 1.`);
  if (guard !== 'denominator' && (options.q !== undefined || options.denominator !== undefined)) {
    warnings.push(`"q" and "denominator" have no effect with the guard "${guard}".`);
  }
  if (plan.order < plan.fullOrder)
    warnings.push(
      `The denominator function lowers the order from ${plan.fullOrder} to ${plan.order}. The guard "substep" does not.`,
    );

  const unsafe =
    denominator &&
    SAMPLED_STEPS.find(
      (h) => phiOf(denominator, system.model, h, q ?? 1) > bound.threshold * (1 + 1e-9),
    );
  if (unsafe) {
    const effect = `φ passes the threshold ${brief(bound.threshold)} by h = ${brief(unsafe, 2)}`;
    warnings.push(
      options.q !== undefined && Number.isFinite(denominator.reach)
        ? `q = ${options.q} is too small: ${effect}. It needs q > ${brief(denominator.reach / bound.threshold)}; left out, it would be ${brief(qFor(bound) * finiteReach(denominator))}.`
        : `The denominator function is too large: ${effect}. It needs to stay under that for every h.`,
    );
  }
  if (
    guard === 'weights' &&
    bound.claim !== 'no' &&
    bound.threshold < (bound.uncovered ?? Infinity) &&
    options.weights &&
    bound.needed
  ) {
    const short = system.names.flatMap((name, i) =>
      options.weights![i]! < bound.needed![i]!
        ? [`${name} has ${options.weights![i]} and needs ${brief(bound.needed![i]!)}`]
        : [],
    );
    warnings.push(`The weights are too small for stability at every step: ${short.join('; ')}.`);
  }
  return warnings;
}

/** How fast the model's clock runs under the guard, as a share of its true speed. */
function clockSpeed({ system, denominator, q, bound }: Plan, h: number): number {
  if (denominator) return phiOf(denominator, system.model, h, q ?? 1) / h;
  const { weights } = bound;
  if (!weights?.some(Boolean)) return 1;
  // Weights are judged where the model settles, against the same step without them.
  const start = system.model.species.map(({ initial }) => initial);
  const loss = rowsAt(
    routineOf(
      system,
      system.splits.map((split) => split.loss),
    ),
    bound.sites[0]?.point ?? start,
    1,
  )[0]!;
  const advance = (damping: number): number =>
    1 / (inverseDenominator(h, 2 * h * damping) + damping);
  return Math.min(...weights.map((weight, i) => advance(loss[i]! + weight) / advance(loss[i]!)));
}

/** The step past which the guard slows the model's clock by over a tenth, if there is one. */
export function slowingStep(plan: Plan): number | undefined {
  let high = SAMPLED_STEPS.find((h) => clockSpeed(plan, h) < 0.9);
  if (high === undefined) return undefined;
  for (let gap = high / 8; gap > 1e-4 * high; gap /= 2)
    if (clockSpeed(plan, high - gap) < 0.9) high -= gap;
  return high;
}

export function stepWarnings(plan: Plan, h: number): string[] {
  const speed = clockSpeed(plan, h);
  const warnings =
    speed < 0.9
      ? [
          `At h = ${h} the guard "${plan.guard}" slows the model's clock by ${brief(100 * (1 - speed), 2)}%. Keep h under ${brief(slowingStep(plan) ?? h, 2)}, or use --option guard=substep.`,
        ]
      : [];
  const pattern = misjudgedPattern(plan, h);
  if (pattern)
    warnings.push(
      `A step of ${h} misjudges the pattern: its fastest wave changes at the rate ${brief(pattern.stepped, 2)}, where the equations give ${brief(pattern.growth, 2)}. Try --step ${brief(pattern.advised, 1)} or less, or leave out --step.`,
    );
  if (plan.guard === 'none' && h >= plan.bound.threshold) {
    warnings.push(
      `h = ${h} is past the threshold ${brief(plan.bound.threshold)} of ${plan.scheme.name}, so an equilibrium may have the wrong stability.`,
    );
  }
  return warnings;
}
