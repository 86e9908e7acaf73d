/** Advice for a name that is not one of those known. */
import { distance } from 'fastest-levenshtein';

/** A longer name is no slip of the keys, and comparing it would be slow. */
const LONGEST = 48;

export function didYouMean(name: string, known: Iterable<string>): string | undefined {
  if (name.length > LONGEST) return undefined;
  const lower = name.toLowerCase();
  const most = Math.max(1, Math.round(name.length / 3));
  const [nearest] = [...known]
    .filter((candidate) => Math.abs(candidate.length - name.length) <= most)
    .map((candidate) => ({ candidate, edits: distance(lower, candidate.toLowerCase()) }))
    .filter(({ edits }) => edits < name.length && edits <= most)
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
  if (name.length > LONGEST) return undefined;
  const parts = known.filter((part) => name.includes(part));
  const spellings = new Map<number, string[]>([[0, []]]);
  for (let end = 0; end < name.length; end++) {
    const before = spellings.get(end);
    if (!before) continue;
    for (const part of parts) {
      if (name.startsWith(part, end) && !spellings.has(end + part.length)) {
        spellings.set(end + part.length, [...before, part]);
      }
    }
  }
  return spellings.get(name.length);
}

const sorted = (name: string): string => [...name].sort().join('');

/** Whether `name` is `other` with one slip, rather than its sibling as `preyA` is of `preyB`. */
export function isSlipFor(name: string, other: string): boolean {
  if (name.length < 3 || name.length > LONGEST || Math.abs(name.length - other.length) > 1)
    return false;
  const stem = (text: string): string => text.replace(/\d+|\p{Lu}$|_.$/gu, '');
  const edits = distance(name, other);
  if (edits > 2 || stem(name) === stem(other)) return false;
  return edits === 1 || sorted(name) === sorted(other);
}
