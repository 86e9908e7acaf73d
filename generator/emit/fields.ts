/** The parts of a module that only a spatial model has. */
import { TIME_NAME } from '../algebra/expression.js';
import { mentions, symbolsOf } from '../algebra/traverse.js';
import { probePosition } from '../analysis/space.js';
import { NOISE_NAME, type Space } from '../model/space.js';
import type { Plan } from '../schemes/plan.js';
import type { Context } from './context.js';
import { fromParameters, toJavaScript } from './javascript.js';
import { commentText, literal, propertyKey } from './names.js';
import { batchView } from './routines.js';
import { stencilCode, refuseSimd } from './simd.js';
import { unpackParameters } from './straight.js';

export function spaceView(plan: Plan, space: Space, context: Context): object {
  const { model, uniform, rates } = plan.system;
  const { axes, seed } = space;
  if (space.method === 'spectral') refuseSimd(model, 'the spectral method has no vector form');
  const periodic = space.boundary === 'periodic';
  const names = context.newNames();
  const fields = model.species.map(({ field, start }) => field?.value ?? start);
  const unpack = unpackParameters(
    model,
    new Set(fields.flatMap((field) => [...symbolsOf(field)])),
    names,
  );
  const profiles = fields.map((field) => {
    const inputs = [axes[0]!.name, axes[1]?.name ?? TIME_NAME, NOISE_NAME];
    const used = inputs.slice(0, inputs.findLastIndex((name) => mentions(field, name)) + 1);
    return `(${used.map((name, k) => (mentions(field, name) ? names.of(name) : `_${k + 1}`)).join(', ')}) => ${toJavaScript(field, names.of)}`;
  });
  return {
    domain: literal({ axes, periodic, seed }),
    periodic,
    axes: axes.map(({ name }) => ({ key: propertyKey(name) })),
    diffusion: `[${space.diffusion.map(fromParameters).join(', ')}]`,
    diffusionUsesParameters: space.diffusion.some((e) => symbolsOf(e).size > 0),
    unpack,
    profiles,
    profilesUseParameters: unpack.length > 0,
    placed: !uniform,
    probe: commentText(
      [...probePosition(model)].map(([name, value]) => `${name} = ${value}`).join(', '),
    ),
    probeValues: literal([...probePosition(model).values()]),
    order: plan.order,
    reaction: space.method === 'spectral' && batchView(context, rates),
    blend: model.scheme.options.simd && stencilCode(),
  };
}
