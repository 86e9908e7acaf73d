/** What keeps a model from having equilibria that a claim of stability could be about. */
import { evaluate } from '../../algebra/evaluate.js';
import { termsOf, TIME_NAME } from '../../algebra/expression.js';
import { hasPast, hasSignal, withoutDelays } from '../../algebra/signal.js';
import { mentions } from '../../algebra/traverse.js';
import { changingParameters, parameterValues } from '../../model/model.js';
import type { System } from '../system.js';

/** Past this many species the search and the thresholds, which are cubic in it, are left out. */
export const LARGEST_STUDIED = 64;

/** As a clause. There is none if equilibria can be sought. */
export function obstacleOf(system: System): string | undefined {
  const { model, names, conditions } = system;
  const rates = model.species.map(({ rate }) => rate.value);
  if (names.length > LARGEST_STUDIED) return `the model has over ${LARGEST_STUDIED} species`;
  if (rates.some((rate) => hasSignal(withoutDelays(rate)))) return 'the rates follow a table';
  if (rates.some((rate) => mentions(withoutDelays(rate), TIME_NAME)))
    return 'the rates depend on time';
  if (rates.some(hasPast)) return 'the rates depend on the past';
  if (!system.uniform) return 'the rates depend on the coordinates';
  if (model.events.length === 0) return undefined;
  const recurs = model.events.some(
    ({ schedule, set }) => schedule?.every && !schedule.until && set.length > 0,
  );
  if (recurs || conditions.gaps.some(({ formula }) => mentions(formula, TIME_NAME)))
    return 'events may come at any time';
  if (changingParameters(model).size > 0) return 'events change the parameters';
  return system.brokenTotals > 0 ? 'events change a total that the rates conserve' : undefined;
}

/** The same for work that follows the rates of one place, with nothing else acting on it. */
export function flowObstacle(system: System, mostSpecies: number = Infinity): string | undefined {
  const { model, names } = system;
  if (model.space) return 'the model has "space"';
  if (model.events.length > 0) return 'the model has events';
  return names.length > mostSpecies
    ? `the model has over ${mostSpecies} species`
    : obstacleOf(system);
}

/** Whether a condition turns at this point, so that events act however near to it a solution is. */
export function isOnCondition(
  { model, names, conditions }: System,
  point: readonly number[],
): boolean {
  const values = parameterValues(model);
  names.forEach((name, i) => values.set(name, point[i]!));
  return conditions.gaps.some(({ formula }) => {
    const size = termsOf(formula).reduce(
      (total, term) => total + Math.abs(evaluate(term, values)),
      0,
    );
    return !(Math.abs(evaluate(formula, values)) > 1e-9 * size);
  });
}
