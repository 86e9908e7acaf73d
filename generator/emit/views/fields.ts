/** The exports of a spatial model's module, as data for `fields.ts.hbs`. */
import { TIME_NAME } from '../../algebra/expression.js';
import { mentions, symbolsOf } from '../../algebra/traverse.js';
import { probePosition } from '../../analysis/space.js';
import { NOISE_NAME, type Space } from '../../model/space.js';
import { readPackageFile } from '../../package.js';
import type { Plan } from '../../schemes/plan.js';
import { localName } from '../../schemes/program.js';
import { statementsOf } from '../code/code.js';
import { declarations, toJavaScript } from '../code/javascript.js';
import { compact } from '../code/runs.js';
import { commentText, literal, propertyKey } from '../code/text.js';
import { lower, usedNames } from '../lower/lower.js';
import { isLarge, isSurelyLarge } from '../lower/size.js';
import type { Context } from './context.js';
import { type MovementView, movementView } from './movement.js';
import { assembled, refuseSimd, takesSimd } from './simd.js';
import {
  laneOf,
  loopConstants,
  unpackConstants,
  positionLines,
  readsParameters,
  signatureOf,
  unpackParameters,
} from './straight.js';

export interface FieldsView {
  readonly domain: string;
  readonly axes: readonly { readonly key: string; readonly index: number }[];
  readonly movement: MovementView;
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
  readonly isSpectral: boolean;
  readonly closed: string;
  readonly isPositive: boolean;
  /** The body of a loop over cells that writes the rates. */
  readonly reaction?: ReactionView;
  readonly stencilCode?: string;
}

interface ReactionView {
  readonly isPlaced: boolean;
  readonly readsParameters: boolean;
  readonly setup: readonly string[];
  readonly constants: string;
  readonly unpack: readonly string[];
  readonly signature: string;
  readonly lines: readonly string[];
}

export function fieldsView(
  context: Context,
  plan: Plan,
  space: Space,
  clock: FieldsView['clock'],
): FieldsView {
  const { model } = plan.system;
  const { axes, seed } = space;
  const isSpectral = space.method === 'spectral';
  if (isSpectral) refuseSimd(model, 'the spectral method has no vector form');
  const isVectorised = takesSimd(model);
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
    domain: literal({ axes, seed }),
    axes: axes.map(({ name }, index) => ({ key: propertyKey(name), index })),
    movement: movementView(context, space),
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
    isSpectral,
    closed: compact(plan.system.closed),
    isPositive: plan.positive,
    reaction: reactionView(context, isSpectral),
    stencilCode: isVectorised
      ? assembled(readPackageFile('templates', 'runtime', 'space', 'stencil.wat'))
      : undefined,
  };
}

/** Unless it `isNeeded`, there is none where only the scheme's steps see an extinction, or the loop would be too long. */
function reactionView(context: Context, isNeeded: boolean): FieldsView['reaction'] {
  const { system, varying } = context;
  if (!isNeeded && (system.model.extinctBelow || isSurelyLarge(system.rates))) return undefined;
  const { labels } = context.definitions();
  const { model, names: species } = system;
  const outputName = (i: number): string => localName(species[i]!, 'Rate');
  const lowered = lower([], system.rates, { varying, hoists: true, labels, outputName });
  if (!isNeeded && isLarge(lowered, true)) return undefined;
  const [names, used] = [context.newNames(), usedNames(lowered)];
  const { numbers } = loopConstants(
    lowered,
    model.parameters.map(({ name }) => name),
    names,
  );
  return {
    constants: numbers.join(', '),
    unpack: unpackConstants(numbers),
    isPlaced: positionLines(model, used, names, false).length > 0,
    readsParameters: readsParameters(model, used),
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
