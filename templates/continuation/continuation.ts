/** A whole bifurcation diagram, from the rates and their Jacobian at any value of the parameter. */
import { largest, tabulate } from '../runtime/numerics/matrix.js';
import type { Field } from '../runtime/stability/field.js';
import { searchEquilibria } from '../runtime/stability/search.js';
import { CycleBranches } from './cycle-branches.js';
import type { Diagram } from './diagram.js';
import { EquilibriumBranches, type Seed } from './equilibrium-branches.js';
import { type Family, pulledToTotals } from './family.js';

/** The places at which equilibria are searched for: so many for up to `species`, and fewer for more. */
const SEARCHES = { most: 7, fewest: 3, species: 4 };

/** The searches are off the round numbers, where points of bifurcation tend to be. */
const shareOfSearch = (k: number, count: number): number => 0.0037 + (0.9911 * k) / (count - 1);

function scalesOf(seeds: readonly Seed[], start: readonly number[]): number[] {
  return start.map((value, i) => {
    const sizes = seeds
      .map(({ state }) => Math.abs(state[i]!))
      .filter((size) => size > 1e-12 * Math.abs(value));
    // The largest may be on its way to infinity, and the others may be traces.
    const usual = sizes.sort((a, b) => a - b)[Math.floor(0.75 * sizes.length)];
    return usual ? Math.max(usual, sizes.at(-1)! / 100) : Math.abs(value) || largest(start) || 1;
  });
}

export function diagramOf(fieldAt: (share: number) => Field): Diagram {
  const { start, signed } = fieldAt(0.5);
  const count = start.length <= SEARCHES.species ? SEARCHES.most : SEARCHES.fewest;
  const seeds = tabulate(count, (k) => shareOfSearch(k, count)).flatMap((share) =>
    searchEquilibria(fieldAt(share)).map((state) => ({ share, state })),
  );
  const scales = scalesOf(seeds, start);
  const family: Family = {
    fieldAt: (share) => pulledToTotals(fieldAt(share), scales),
    signed,
    scales,
  };
  const equilibria = new EquilibriumBranches(family);
  const present = ({ state }: Seed): number => state.filter(Boolean).length;
  for (const seed of seeds.sort((a, b) => present(a) - present(b))) equilibria.add(seed);
  const cycles = new CycleBranches(equilibria.hopfs);
  return {
    points: [...equilibria.points, ...cycles.points].sort((a, b) => a.share - b.share),
    branches: [...equilibria.branches, ...cycles.branches],
    isCut: equilibria.isCut || cycles.isCut,
    hasContinuum: equilibria.hasContinuum,
    hasNeutral: equilibria.hasNeutral,
  };
}
