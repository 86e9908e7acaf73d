/** Advice for a name that is not one of those known. */
import { distance } from 'fastest-levenshtein';

export function didYouMean(name: string, known: Iterable<string>): string | undefined {
  const lower = name.toLowerCase();
  const [nearest] = [...known]
    .map((candidate) => ({ candidate, edits: distance(lower, candidate.toLowerCase()) }))
    .filter(({ edits }) => edits < name.length && edits <= Math.max(1, Math.round(name.length / 3)))
    .sort(
      (a, b) =>
        a.edits - b.edits ||
        Number(lower.startsWith(b.candidate.toLowerCase())) -
          Number(lower.startsWith(a.candidate.toLowerCase())),
    );
  return nearest && `did you mean "${nearest.candidate}"?`;
}

/** A near match, or else the choices. */
export function suggestChoice(name: string, known: readonly string[]): string {
  if (known.length === 0) return 'there are none to choose from';
  const choices = known.slice(0, 24).join(', ') + (known.length > 24 ? ', …' : '');
  return didYouMean(name, known) ?? `choose from ${choices}`;
}

/** The known names that spell `name` when run together, as `x` and `y` spell `xy`. */
export function runTogether(name: string, known: readonly string[]): string[] | undefined {
  const spellings = new Map<number, string[]>([[0, []]]);
  for (let end = 0; end < name.length; end++) {
    const before = spellings.get(end);
    if (!before) continue;
    for (const part of known) {
      if (name.startsWith(part, end) && !spellings.has(end + part.length)) {
        spellings.set(end + part.length, [...before, part]);
      }
    }
  }
  return spellings.get(name.length);
}
