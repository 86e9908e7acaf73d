/** The equilibria of a model whose rates read the past. */
import { TIME_NAME } from '../../algebra/expression.js';
import { hasPast } from '../../algebra/signal.js';
import { mentions } from '../../algebra/traverse.js';
import { type Equilibria, findEquilibria, unstudied } from '../equilibria/equilibria.js';
import { deriveSystem, type System } from '../system.js';
import { DelayedStability, undelayed } from './delayed-stability.js';

const NOTE =
  'Stability is that with the delays, from the rightmost characteristic roots, and is checked, not proved. A critical delay comes from a scan of the lag, which can miss a narrow range.';

/** The system is that without the delays, for the formulas of the points. There is none unless the rates read the past. */
export function delayedStudy(
  delayed: System,
): { system: System; equilibria: Equilibria } | undefined {
  const { model, totals } = delayed;
  if (!model.species.some(({ rate }) => hasPast(rate.value))) return undefined;
  const system = deriveSystem(undelayed(model));
  if (model.delays!.lags.some((lag) => mentions(lag, TIME_NAME)))
    return { system, equilibria: unstudied('a lag depends on time') };
  if (system.autonomous && system.totals.length > totals.length)
    return {
      system,
      equilibria: unstudied(
        'part of a conserved total is held in the delays, which makes the equilibria depend on the history',
      ),
    };
  const found = findEquilibria(system);
  if (!found.studied) return { system, equilibria: found };
  const stability = new DelayedStability(delayed);
  const points = found.points.map((each) =>
    each.hasEvent ? each : { point: each.point, ...stability.at(each.point) },
  );
  return { system, equilibria: { ...found, points, notes: [...found.notes, NOTE] } };
}
