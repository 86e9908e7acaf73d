/** Letters for the conserved totals, and for the parts that a page's formulas repeat. */
import type { Named } from '../../algebra/abbreviate.js';
import { type Expr, symbol } from '../../algebra/expression.js';
import { lengthOf } from '../../algebra/polynomials/gather.js';
import { childrenOf, mapChildren, substitute } from '../../algebra/traverse.js';
import { totalName } from '../../analysis/equilibria/faces.js';
import type { System } from '../../analysis/system.js';
import { equals, type Line, type Piece, stacked } from './lines.js';

/** In letters: the shortest part that gets a name, and what naming it must save. */
const WORTH = { length: 12, saving: 14 };

/** `E` is for the equilibria and `R` for invasion numbers. */
const LETTERS = [...'ABCDFGHLMQUVWXYZ'];

export class Namer {
  readonly totals: readonly string[];
  private readonly taken: Set<string>;
  private readonly parts = new Map<number, Expr>();

  constructor({ model, names, totals }: System) {
    this.taken = new Set([
      ...names,
      ...[...model.parameters, ...model.definitions].map(({ name }) => name),
    ]);
    this.totals = totals.map((_, k) =>
      this.fresh(totals.length > 1 ? [`N${k + 1}`, `T${k + 1}`] : ['N', 'T']),
    );
  }

  /** The first of the `wishes` that is free, or else the last with underscores. It is not reserved. */
  free(wishes: readonly string[]): string {
    return wishes.find((wish) => !this.taken.has(wish)) ?? this.free([`${wishes.at(-1)}_`]);
  }

  /** The same lines with names in them, and then a line for each name that is new. */
  shorten(lines: readonly Line[], indent: number): Line[] {
    const totals = new Map(this.totals.map((name, k) => [totalName(k), symbol(name)]));
    const named = (e: Expr): Expr =>
      this.parts.get(e.key) ?? this.parts.get((e = mapChildren(e, named)).key) ?? e;
    let page = mapFormulas(lines, (e) => named(substitute(e, totals)));
    let where: Named[] = [];
    const all = (): Expr[] => [...formulasIn(page), ...where.map(({ value }) => value)];
    for (let part; (part = mostRepeated(all()));) {
      const name = this.fresh(LETTERS);
      this.parts.set(part.key, symbol(name));
      page = mapFormulas(page, named);
      where = [
        ...where.map((each) => ({ ...each, value: mapChildren(each.value, named) })),
        { name, value: part },
      ];
    }
    return [
      ...page,
      ...stacked(
        indent,
        'where',
        where.map(({ name, value }) => [equals({ name }, value)]),
      ),
    ];
  }

  private fresh(wishes: readonly string[]): string {
    const name = this.free(wishes);
    this.taken.add(name);
    return name;
  }
}

const isFormula = (side: unknown): side is Expr => typeof side === 'object' && 'kind' in side!;

function formulasIn(lines: readonly Line[]): Expr[] {
  return lines.flatMap(({ pieces }) =>
    pieces.flatMap((piece) =>
      typeof piece === 'string' ? [] : [piece.left, piece.right].filter(isFormula),
    ),
  );
}

function mapFormulas(lines: readonly Line[], change: (e: Expr) => Expr): Line[] {
  const side = <T>(each: T): T | Expr => (isFormula(each) ? change(each) : each);
  const piece = (each: Piece): Piece =>
    typeof each === 'string' ? each : { ...each, left: side(each.left), right: side(each.right) };
  return lines.map((each) => ({ ...each, pieces: each.pieces.map(piece) }));
}

/** A product is not named, since its factors merge with their neighbours. */
function mostRepeated(formulas: readonly Expr[]): Expr | undefined {
  const uses = new Map<number, { part: Expr; count: number }>();
  const visit = (part: Expr): void => {
    if (part.kind === 'sum' || part.kind === 'call')
      uses.set(part.key, { part, count: (uses.get(part.key)?.count ?? 0) + 1 });
    childrenOf(part).forEach(visit);
  };
  formulas.forEach(visit);
  const saving = ({ part, count }: { part: Expr; count: number }): number =>
    count > 1 && lengthOf(part) >= WORTH.length ? (count - 1) * (lengthOf(part) + 1) : 0;
  return [...uses.values()]
    .filter((use) => saving(use) > WORTH.saving)
    .sort((a, b) => saving(b) - saving(a))[0]?.part;
}
