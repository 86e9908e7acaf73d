/** Leaving out what has no finite value, where no rate depends on it. */
import { Problems } from '../model/diagnostic.js';
import { partsOf, type Term } from './term.js';
import { type Quantity, termsOfEvent, type Translation } from './translation.js';

type Missing = Term & { kind: 'missing' };

/** `isRate` tells the definitions that must be kept. So must the equation of any species that has a start. */
export function leaveOutUnneeded(
  translation: Translation,
  isRate: (name: string) => boolean,
): void {
  const { quantities, notes } = translation;
  const causes = new Map<string, Missing>();
  const readers = new Map<string, Quantity[]>();
  for (const quantity of quantities.values()) {
    const { name, formula, start, args = [] } = quantity;
    for (const part of [...partsOf(formula), ...(start ? partsOf(start) : [])]) {
      if (part.kind === 'missing' && !causes.has(name)) causes.set(name, part);
      if (
        part.kind !== 'call' &&
        part.kind !== 'past' &&
        (part.kind !== 'name' || args.includes(part.name))
      )
        continue;
      if (!readers.has(part.name)) readers.set(part.name, []);
      readers.get(part.name)!.push(quantity);
    }
  }
  const own = new Set(causes.keys());
  for (const [name, cause] of causes)
    for (const reader of readers.get(name) ?? [])
      if (!causes.has(reader.name)) causes.set(reader.name, cause);

  const isLacking = (part: Term): boolean =>
    part.kind === 'missing' || ('name' in part && part.kind !== 'builtin' && causes.has(part.name));
  const needed = [...causes].filter(([name]) => {
    const { role, formula, start } = quantities.get(name)!;
    if (role !== 'species') return isRate(name);
    return (
      [...partsOf(formula)].some(isLacking) ||
      ![...partsOf(start!)].some(({ kind }) => kind === 'missing')
    );
  });
  const inEvents = translation.events.flatMap((event) =>
    termsOfEvent(event).flatMap((term) => [...partsOf(term)].filter(isLacking)),
  );
  const ofEvents = [
    ...inEvents.map((part) =>
      part.kind === 'missing' ? part : causes.get((part as { name: string }).name)!,
    ),
    ...[...translation.targets()].flatMap((name) => causes.get(name) ?? []),
  ];
  const problems = new Problems();
  for (const cause of new Set([...needed.map(([, each]) => each), ...ofEvents]))
    problems.attempt(cause.refuse);
  problems.raise();
  for (const name of causes.keys()) {
    quantities.delete(name);
    notes.add(
      `"${name}" ${own.has(name) ? 'has' : 'needs something that has'} no finite value. No rate depends on it, so it is left out.`,
    );
  }
}
