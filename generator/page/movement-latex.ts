/** The terms that movement adds to a species' equation. */
import { type Expr, isZero, ONE, same } from '../algebra/expression.js';
import { latex, latexName } from '../algebra/latex.js';
import { variesIn } from '../analysis/space.js';
import type { Species } from '../model/model.js';
import type { Space } from '../model/space.js';

function factor(e: Expr): string {
  return same(e, ONE) ? '' : `${e.kind === 'sum' ? `\\left(${latex(e)}\\right)` : latex(e)}\\,`;
}

export function movementLatex(space: Space, species: readonly Species[], i: number): string {
  const nameOf = (k: number): string => `{${latexName(species[k]!.name)}}`;
  const [own, diffusion] = [nameOf(i), space.diffusion[i]!];
  const spreading = variesIn(space, diffusion)
    ? ` + \\nabla \\cdot \\left(${factor(diffusion)}\\nabla ${own}\\right)`
    : ` + ${factor(diffusion)}\\nabla^2 ${own}`;
  const terms = (row: readonly Expr[] = [], term: (e: Expr, k: number) => string): string =>
    row.map((e, k) => (isZero(e) ? '' : term(e, k))).join('');
  return (
    (isZero(diffusion) ? '' : spreading) +
    terms(
      space.velocity?.[i],
      (e, axis) =>
        ` - \\partial_{${latexName(space.axes[axis]!.name)}} \\left(${factor(e)}${own}\\right)`,
    ) +
    terms(
      space.taxis?.[i],
      (e, k) => ` - \\nabla \\cdot \\left(${factor(e)}${own} \\nabla ${nameOf(k)}\\right)`,
    )
  );
}
