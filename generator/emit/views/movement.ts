/** How the species of a field move, as data for `fields.ts.hbs`. */
import { constant, type Expr, isZero, TIME_NAME, ZERO } from '../../algebra/expression.js';
import { mentions, substituting, symbolsOf } from '../../algebra/traverse.js';
import { onlyDiffuses, probePosition, variesIn } from '../../analysis/space.js';
import { coefficientsOf, hasFixedSide, type Space } from '../../model/space.js';
import { fromParameters, matrixFromParameters, toJavaScript } from '../code/javascript.js';
import type { Context } from './context.js';
import { unpackParameters } from './straight.js';

export interface MovementView {
  /** The coefficients of diffusion at the probe. */
  readonly diffusion: string;
  readonly diffusionUsesParameters: boolean;
  readonly varies: boolean;
  /** The velocities and the taxis, where there are any and they are the same everywhere. */
  readonly uniform?: { readonly entries: string; readonly usesParameters: boolean };
  /** For the spectral method, the values on the sides that fix one. */
  readonly edges?: string;
  /** Where the plain stencil cannot move every species. */
  readonly carried?: {
    readonly unpack: readonly string[];
    readonly motions: string;
    readonly isTimed: boolean;
  };
}

export function movementView(context: Context, space: Space): MovementView {
  const { model } = context.system;
  const place = [...probePosition(model)].map(([name, value]) => [name, constant(value)] as const);
  const atProbe = space.diffusion.map(substituting(new Map([...place, [TIME_NAME, ZERO]])));
  const isSpectral = space.method === 'spectral';
  return {
    diffusion: `[${atProbe.map(fromParameters).join(', ')}]`,
    diffusionUsesParameters: atProbe.some((e) => symbolsOf(e).size > 0),
    varies: space.diffusion.some((e) => variesIn(space, e)),
    uniform: uniformView(space),
    edges:
      isSpectral && hasFixedSide(space)
        ? `[${space.edge.map(fromParameters).join(', ')}]`
        : undefined,
    carried: isSpectral || onlyDiffuses(space) ? undefined : carriedView(context, space),
  };
}

function uniformView(space: Space): MovementView['uniform'] {
  const { velocity, taxis } = space;
  if (!(velocity ?? taxis) || coefficientsOf(space).some((e) => variesIn(space, e)))
    return undefined;
  const given = Object.entries({ velocity, taxis }).filter(([, rows]) => rows);
  return {
    entries: given.map(([key, rows]) => `${key}: ${matrixFromParameters(rows!)}`).join(', '),
    usesParameters: given.some(([, rows]) => rows!.flat().some((e) => symbolsOf(e).size > 0)),
  };
}

function carriedView(context: Context, space: Space): MovementView['carried'] {
  const { model } = context.system;
  const names = context.newNames();
  const formulas = [...coefficientsOf(space), ...space.edge];
  const inputs = [space.axes[0]!.name, space.axes[1]?.name ?? '', TIME_NAME];
  const coefficient = (e: Expr): string => {
    const signature = inputs
      .slice(0, inputs.findLastIndex((name) => mentions(e, name)) + 1)
      .map((name, k) => (mentions(e, name) ? names.of(name) : `_${k + 1}`));
    return (
      (signature.length > 0 ? `(${signature.join(', ')}) => ` : '') + toJavaScript(e, names.of)
    );
  };
  const motions = model.species.map((_, i) => {
    const velocity = space.velocity?.[i] ?? [];
    const taxis = (space.taxis?.[i] ?? []).flatMap((e, towards) =>
      isZero(e) ? [] : `{ towards: ${towards}, strength: ${coefficient(e)} }`,
    );
    return [
      `diffusion: ${coefficient(space.diffusion[i]!)}`,
      `edge: ${coefficient(space.edge[i]!)}`,
      ...(velocity.every(isZero) ? [] : [`velocity: [${velocity.map(coefficient).join(', ')}]`]),
      ...(taxis.length > 0 ? [`taxis: [${taxis.join(', ')}]`] : []),
    ].join(', ');
  });
  return {
    unpack: unpackParameters(model, new Set(formulas.flatMap((e) => [...symbolsOf(e)])), names),
    motions: `[${motions.map((each) => `{ ${each} }`).join(', ')}]`,
    isTimed: formulas.some((e) => mentions(e, TIME_NAME)),
  };
}
