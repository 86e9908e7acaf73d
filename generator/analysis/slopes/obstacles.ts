/** What stands in the way of slopes. */
import { type Expr, same, TIME_NAME } from '../../algebra/expression.js';
import { isJump } from '../../algebra/functions.js';
import { partsOfSignal, signalsIn } from '../../algebra/signal.js';
import { mentions, subexpressions, symbolsOf } from '../../algebra/traverse.js';
import { fail, type Place } from '../../model/diagnostic.js';
import { LIMITS } from '../../model/limits.js';
import { formulasOfEvent, timesOf } from '../../model/timeline.js';
import { piecewiseOf } from '../surfaces.js';
import type { System } from '../system.js';
import { movedBy } from './tangent.js';

export function refuseObstacles(system: System, names: readonly string[]): void {
  const { model } = system;
  if (model.space)
    fail('unsupported', 'a model with "space" has no slopes', undefined, 'leave out "space"');
  if (model.species.length * names.length > LIMITS.slopes)
    fail(
      'limit',
      `${model.species.length} species by ${names.length} names are more than ${LIMITS.slopes} slopes`,
      undefined,
      'name fewer',
    );
  for (const by of names) {
    const [reason, place, advice] = obstacleTo(system, movedBy(model, by)) ?? [];
    if (reason) fail('unsupported', `there is no slope by "${by}": ${reason}`, place, advice);
  }
}

type Obstacle = readonly [reason: string, place: Place, advice: string];

function obstacleTo(system: System, moved: ReadonlySet<string>): Obstacle | undefined {
  const { model, states, conditions } = system;
  const moves = (e: Expr): boolean => mentions(e, moved);
  const formulas = [
    ...model.species.map(({ rate }) => rate),
    ...model.events.flatMap(formulasOfEvent),
  ];
  for (const { value, place } of formulas)
    for (const { owner, lag } of signalsIn([value]).map(partsOfSignal)) {
      const table = model.tables.find(({ name }) => name === owner);
      if (table?.between === 'step' && moves(lag))
        return [`it moves the jumps of the table "${owner}"`, place, 'use "between: linear"'];
    }

  const jumps = (e: Expr): boolean =>
    e.kind === 'call' &&
    isJump(e.name) &&
    (mentions(e, states) || (moves(e) && mentions(e, TIME_NAME)));
  const watched = conditions.gaps.find(({ formula }) => subexpressions([formula]).some(jumps));
  const jumping =
    watched &&
    model.events.find(
      ({ trigger }) =>
        trigger &&
        [...symbolsOf(watched.formula)].every((name) => mentions(trigger.when.value, name)),
    );
  if (jumping)
    return [
      `the condition of the event "${jumping.name}" compares something that jumps`,
      jumping.trigger!.when.place,
      'use "every" for a repeated event, and "and" or "or" to join comparisons',
    ];
  return model.delays && delayedObstacle(system, moved);
}

/** A jump that moves would come back through each delay as a spike in the slopes' rates. */
function delayedObstacle(system: System, moved: ReadonlySet<string>): Obstacle | undefined {
  const { model, conditions } = system;
  const { lags, species, place } = model.delays!;
  const moves = (e: Expr): boolean => mentions(e, moved);
  const movesLag = lags.some(moves);
  const event = model.events.find(({ schedule, trigger }) =>
    schedule
      ? movesLag || timesOf(schedule).some(moves)
      : movesLag ||
        conditions.gaps.length > 0 ||
        [trigger!.when, trigger!.after].some((each) => each && moves(each.value)),
  );
  const advice = 'make the jump a smooth change, or leave the delay out';
  if (event) return [`the jump of the event "${event.name}" meets a delay`, event.place, advice];
  if (
    model.extinctBelow ||
    piecewiseOf(system, moved).surfaces.some(({ kind }) => kind !== 'corner')
  )
    return ['a jump of the rates, or an extinction, meets a delay', place, advice];
  for (const { name, history, start } of model.species) {
    if (!history || !species.includes(name)) continue;
    const isBroken = subexpressions([history.value]).some(
      (e) =>
        e.kind === 'call' && isJump(e.name) && mentions(e, TIME_NAME) && (movesLag || moves(e)),
    );
    if (isBroken || (movesLag && !same(start, history.value)))
      return [
        `it moves the time at which a jump in the history of "${name}" comes back`,
        history.place,
        'give a smooth history, and no initial value',
      ];
  }
  return undefined;
}
