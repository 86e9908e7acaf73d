/** Gaussian elimination for one sparse pattern, with a statement for each entry of its factors. */
import {
  eliminationOf,
  type FactorRow,
  type Pattern,
} from '../../../../templates/runtime/numerics/sparse-lu.js';

export interface WrittenLu {
  readonly length: number;
  readonly factorise: Pieces;
  readonly substitute: Pieces;
}

/** The statements of a function, or of the pieces that it calls one after another. */
interface Pieces {
  readonly lines: readonly string[];
  readonly pieces: readonly { readonly name: string; readonly lines: readonly string[] }[];
}

/**
 * In products: the most that are written out, and the most in one function. V8 takes longer to
 * optimise a long function than a run lasts.
 */
const WRITTEN_LU = { inAll: 4000, inPiece: 250 };

/** `first` less the `products`, and then times a pivot's reciprocal or inverted. */
interface Update {
  readonly target: string;
  /** What the result is called, where a later statement of its piece reads it. */
  readonly local: string;
  /** The default is the target. */
  readonly first?: string;
  readonly products: readonly (readonly [string, string])[];
  readonly scale?: string;
  readonly isPivot?: boolean;
}

const factor = (entry: number): string => `luFactors[${entry}]`;
const unknown = (index: number): string => `x[${index}]`;

/** There is none if it would be too long. */
export function writtenLu(size: number, pattern: Pattern): WrittenLu | undefined {
  if (pattern.rows.length > WRITTEN_LU.inAll) return undefined;
  const { factorRows, length } = eliminationOf(size, pattern);
  const byPivot = new Map(factorRows.map((row) => [row.pivot, row]));
  const work = factorRows
    .flatMap(({ lower }) => [...lower.keys()])
    .reduce((total, k) => total + byPivot.get(k)!.upper.size, length);
  if (work > WRITTEN_LU.inAll) return undefined;

  const factorRow = ({ pivot, lower, upper }: FactorRow): Update[] => {
    const update = (column: number, entry: number): Update => ({
      target: factor(entry),
      local: `a${entry}`,
      first:
        entry < pattern.rows.length ? `${entry < size ? 'shift ' : ''}- entries[${entry}]!` : '',
      products: [...lower].flatMap(([k, at]) => {
        const above = byPivot.get(k)!.upper.get(column);
        return above === undefined ? [] : [[factor(at), factor(above)] as const];
      }),
    });
    return [
      ...[...lower].map(([k, entry]) => ({ ...update(k, entry), scale: factor(k) })),
      { ...update(pivot, pivot), isPivot: true },
      ...[...upper].map(([column, entry]) => update(column, entry)),
    ];
  };
  // The unknown that was found last comes last, so that the rest of the sum need not wait for it.
  const rank = new Map(factorRows.map(({ pivot }, k) => [pivot, k]));
  const solveRow = (pivot: number, part: FactorRow['lower'], direction: number): Update => ({
    target: unknown(pivot),
    local: `${direction > 0 ? 'y' : 'x'}${pivot}`,
    products: [...part]
      .sort(([a], [b]) => direction * (rank.get(a)! - rank.get(b)!))
      .map(([column, entry]) => [factor(entry), unknown(column)]),
  });
  const substitution = [
    ...factorRows.flatMap(({ pivot, lower }) => (lower.size > 0 ? solveRow(pivot, lower, 1) : [])),
    ...factorRows
      .toReversed()
      .map(({ pivot, upper }) => ({ ...solveRow(pivot, upper, -1), scale: factor(pivot) })),
  ];
  return {
    length,
    factorise: piecesOf(factorRows.map(factorRow), 'factorise', 'entries, shift'),
    substitute: piecesOf(
      substitution.map((update) => [update]),
      'substitute',
      'x',
    ),
  };
}

function piecesOf(rows: readonly (readonly Update[])[], stem: string, signature: string): Pieces {
  const groups: Update[][] = [];
  let work = Infinity;
  for (const row of rows) {
    if (work > WRITTEN_LU.inPiece) {
      groups.push([]);
      work = 0;
    }
    work += row.reduce((total, { products }) => total + products.length, row.length);
    groups.at(-1)!.push(...row);
  }
  if (groups.length === 1) return { lines: statementsFor(groups[0]!), pieces: [] };
  const pieces = groups.map((group, k) => ({
    name: `${stem}${k + 1}`,
    lines: statementsFor(group),
  }));
  return { lines: pieces.map(({ name }) => `${name}(${signature});`), pieces };
}

function statementsFor(updates: readonly Update[]): string[] {
  const [locals, used] = [new Map<string, string>(), new Set<string>()];
  const read = (place: string): string => {
    const local = locals.get(place);
    if (local !== undefined) used.add(local);
    return local ?? `${place}!`;
  };
  const values = updates.map(
    ({ target, local, first = read(target), products, scale, isPivot }) => {
      const rest = [first, ...products.map(([a, b]) => `${read(a)} * ${read(b)}`)].join(' - ');
      const value = isPivot ? `1 / (${rest})` : scale ? `(${rest}) * ${read(scale)}` : rest;
      locals.set(target, local);
      return value;
    },
  );
  return updates.map(({ target, local }, k) =>
    used.has(local) ? `const ${local} = (${target} = ${values[k]});` : `${target} = ${values[k]};`,
  );
}
