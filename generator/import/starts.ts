/**
 * A spec's parameters and initial values may use only parameters. Where a file has them use a
 * quantity that varies, or that events set, its value at time zero becomes a parameter, such as `x_0`.
 */
import { named, negated, number, partsOf, rewritten, type Term, withLeaves } from './term.js';
import type { Translation } from './translation.js';

export function freezeStarts(translation: Translation): void {
  const { quantities } = translation;
  const changed = translation.followsEvents ? new Set<string>() : translation.targets();
  const varying = new Map<string, boolean>();
  const varies = (name: string): boolean => {
    if (!varying.has(name)) {
      const { role, formula } = quantities.get(name)!;
      // A circle of definitions ends here, and is reported when the spec is read.
      varying.set(name, role === 'species' || changed.has(name));
      if (role === 'definition') varying.set(name, [...partsOf(formula)].some(moves));
    }
    return varying.get(name)!;
  };
  const moves = (term: Term): boolean =>
    term.kind === 'time' || term.kind === 'past' || (term.kind === 'name' && varies(term.name));

  const frozen = new Map<string, string>();
  const withoutPast = (part: Term): Term => {
    if (part.kind !== 'past') return part;
    const { history } = quantities.get(part.name)!;
    return history
      ? withLeaves(history, (leaf) => (leaf.kind === 'time' ? negated(part.args[0]!) : leaf))
      : named(part.name);
  };
  const atStart = (term: Term): Term =>
    withLeaves(rewritten(term, withoutPast), (leaf) => {
      if (leaf.kind !== 'name') return number(0);
      if (!varies(leaf.name)) return leaf;
      if (!frozen.has(leaf.name)) frozen.set(leaf.name, translation.fresh(`${leaf.name}_0`));
      return named(frozen.get(leaf.name)!);
    });

  for (const parameter of translation.withRole('parameter'))
    translation.set({ ...parameter, formula: atStart(parameter.formula) });
  const starts = new Map(translation.withRole('species').map((s) => [s.name, atStart(s.start!)]));
  // Freezing one quantity may call for others, which join the end of the map.
  for (const [source, name] of frozen) {
    const { role, formula, start = formula, place } = quantities.get(source)!;
    translation.set({
      name,
      role: 'parameter',
      formula: starts.get(source) ?? (role === 'parameter' ? formula : atStart(start)),
      place,
      description: `${source} at time 0`,
    });
    if (starts.has(source)) starts.set(source, named(name));
    if (role === 'parameter') translation.set({ ...quantities.get(source)!, formula: named(name) });
  }
  for (const [name, start] of starts) translation.set({ ...quantities.get(name)!, start });
}
