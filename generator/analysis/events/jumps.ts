/** What events change. */
import { type Expr, minus, symbol } from '../../algebra/expression.js';
import { mentions } from '../../algebra/traverse.js';
import { changingParameters, type Model } from '../../model/model.js';
import type { ModelEvent } from '../../model/timeline.js';

/** The species and parameters that these events set, and the parameters that follow those. */
export function changedBy(events: readonly ModelEvent[], { parameters }: Model): Set<string> {
  const targets = events.flatMap(({ set }) => set.map(({ name }) => name));
  return new Set([...targets, ...changingParameters({ events, parameters })]);
}

/** Whether the state may move on between the working out of an event's values and its firing. */
export function isStale(event: ModelEvent, { events }: Model): boolean {
  const { trigger, set } = event;
  if (!trigger?.isEager) return false;
  const isTouched = (name: string): boolean =>
    set.some((each) => each.name === name || mentions(each.value, name));
  return (
    trigger.after !== undefined ||
    events.some(
      (other) => other !== event && other.trigger && other.set.some(({ name }) => isTouched(name)),
    )
  );
}

/** For each event, how much it changes each species, by its place. Where that has no formula, the species itself stands for it, which no total can keep. */
export function jumpsOf(model: Model): Map<number, Expr>[] {
  const places = new Map(model.species.map(({ name }, i) => [name, i]));
  return model.events.map((event) => {
    const isKnown = !isStale(event, model);
    return new Map(
      event.set.flatMap(({ name, value }) =>
        places.has(name)
          ? [[places.get(name)!, isKnown ? minus(value, symbol(name)) : symbol(name)] as const]
          : [],
      ),
    );
  });
}
