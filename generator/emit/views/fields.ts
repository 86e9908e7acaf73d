/** The exports of a spatial model's module, as data for `fields.ts.hbs`. */
import { TIME_NAME } from '../../algebra/expression.js';
import { mentions, symbolsOf } from '../../algebra/traverse.js';
import { probePosition } from '../../analysis/space.js';
import { NOISE_NAME, type Space } from '../../model/space.js';
import { readPackageFile } from '../../package.js';
import type { Plan } from '../../schemes/plan.js';
import { localName } from '../../schemes/program.js';
import { statementsOf } from '../code/code.js';
import { declarations, fromParameters, toJavaScript } from '../code/javascript.js';
import { commentText, literal, propertyKey } from '../code/text.js';
import { lower, usedNames } from '../lower/lower.js';
import type { Context } from './context.js';
import { assembled, refuseSimd } from './simd.js';
import { laneOf, positionLines, signatureOf, unpackParameters } from './straight.js';

export interface FieldsView {
  readonly domain: string;
  readonly isPeriodic: boolean;
  readonly axes: readonly { readonly key: string; readonly index: number }[];
  readonly diffusion: string;
  readonly diffusionUsesParameters: boolean;
  /** The initial fields, and the parameters that they use. */
  readonly profiles: string;
  readonly unpack: readonly string[];
  readonly isPlaced: boolean;
  readonly probe: string;
  readonly order: number;
  readonly isChecked: boolean;
  readonly isVectorised: boolean;
  readonly hasEvents: boolean;
  /** The number of phases, where the rates depend on time. */
  readonly clock?: { readonly count: number };
  /** For the spectral method, the body of a loop over cells that writes the rates. */
  readonly reaction?: { setup: readonly string[]; signature: string; lines: readonly string[] };
  readonly stencilCode?: string;
}

export function fieldsView(
  context: Context,
  plan: Plan,
  space: Space,
  clock: FieldsView['clock'],
): FieldsView {
  const { model } = plan.system;
  const { axes, seed } = space;
  if (space.method === 'spectral') refuseSimd(model, 'the spectral method has no vector form');
  const periodic = space.boundary === 'periodic';
  const isVectorised = !!model.scheme.options.simd;
  const names = context.newNames();
  const fields = model.species.map(({ field, start }) => field?.value ?? start);
  const used = new Set(fields.flatMap((field) => [...symbolsOf(field)]));
  const profiles = fields.map((field) => {
    const inputs = [axes[0]!.name, axes[1]?.name ?? TIME_NAME, NOISE_NAME];
    const signature = inputs
      .slice(0, inputs.findLastIndex((name) => mentions(field, name)) + 1)
      .map((name, k) => (mentions(field, name) ? names.of(name) : `_${k + 1}`));
    return `(${signature.join(', ')}) => ${toJavaScript(field, names.of)}`;
  });
  return {
    domain: literal({ axes, periodic, seed }),
    isPeriodic: periodic,
    axes: axes.map(({ name }, index) => ({ key: propertyKey(name), index })),
    diffusion: `[${space.diffusion.map(fromParameters).join(', ')}]`,
    diffusionUsesParameters: space.diffusion.some((e) => symbolsOf(e).size > 0),
    profiles: profiles.join(', '),
    unpack: unpackParameters(model, used, names),
    isPlaced: context.isPlaced,
    probe: commentText(
      [...probePosition(model)].map(([name, value]) => `${name} = ${value}`).join(', '),
    ),
    order: plan.order,
    isChecked: plan.program.check !== undefined,
    isVectorised,
    hasEvents: model.events.length > 0,
    clock,
    reaction: space.method === 'spectral' ? reactionView(context) : undefined,
    stencilCode: isVectorised
      ? assembled(readPackageFile('templates', 'runtime', 'space', 'stencil.wat'))
      : undefined,
  };
}

function reactionView(context: Context): FieldsView['reaction'] {
  const { system, varying } = context;
  const { labels } = context.definitions();
  const { model, names: species } = system;
  const outputName = (i: number): string => localName(species[i]!, 'Rate');
  const lowered = lower([], system.rates, { varying, hoists: true, labels, outputName });
  const [names, used] = [context.newNames(), usedNames(lowered)];
  return {
    setup: [
      ...unpackParameters(model, used, names),
      ...declarations(statementsOf(lowered.setup, names.of)),
    ],
    signature: signatureOf({
      states: species.some((name) => used.has(name)),
      out: true,
      t: used.has(TIME_NAME),
    }),
    lines: [
      ...species.flatMap((name, i) =>
        used.has(name) ? [`const ${names.of(name)} = states[${laneOf(i)}]!;`] : [],
      ),
      ...positionLines(model, used, names, false),
      ...declarations(statementsOf(lowered.body, names.of)),
      ...lowered.outputs.map((value, i) => `out[${laneOf(i)}] = ${toJavaScript(value, names.of)};`),
    ],
  };
}
