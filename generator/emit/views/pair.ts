/** The adaptive solver's eighth-order pair, as data for `pair.ts.hbs`. */
import { TIME_NAME } from '../../algebra/expression.js';
import {
  EIGHTH_ORDER,
  FIFTH_ORDER_ERROR,
  firstSlopeName,
  highOrderForm,
  highOrderPair,
  STAGE_FRACTIONS,
  THIRD_ORDER_ERROR,
} from '../../schemes/dop853.js';
import { PHI_NAME, SPAN_NAME } from '../../schemes/program.js';
import { statementsOf } from '../code/code.js';
import { declarations, toJavaScript } from '../code/javascript.js';
import { lower, usedNames } from '../lower/lower.js';
import type { Context } from './context.js';
import { listOf, placeLines, signatureOf, unpackParameters } from './straight.js';

export interface PairView {
  readonly inlined?: { readonly signature: string; readonly lines: readonly string[] };
  readonly looped?: {
    readonly size: number;
    readonly signature: string;
    readonly hasSigned: boolean;
    readonly stages: readonly {
      readonly size: number;
      readonly point: string;
      readonly slope: string;
      /** The weighted sum of the slopes before it. */
      readonly direction: string;
      readonly rhsArguments: string;
      readonly hasSigned: boolean;
    }[];
    readonly fifth: string;
    readonly third: string;
  };
}

export function pairView(context: Context): PairView | undefined {
  const form = highOrderForm(context.system);
  return (
    form &&
    (form === 'inlined' ? { inlined: inlinedView(context) } : { looped: loopedView(context) })
  );
}

/** Its input holds the state and then the rates there. */
function inlinedView(context: Context): PairView['inlined'] {
  const { system } = context;
  const { labels } = context.definitions();
  const { model, names: species } = system;
  const { assignments, next, stages } = highOrderPair(system);
  const inputs = [...species, ...species.map(firstSlopeName)];
  const lowered = lower(assignments, next, {
    varying: new Set([...context.varying, ...inputs, PHI_NAME, SPAN_NAME]),
    hoists: true,
    labels,
    stages,
    outputName: () => 'estimate',
  });
  const [names, used] = [context.newNames(), usedNames(lowered)];
  const unpack = unpackParameters(model, used, names);
  const place = placeLines(model, used, names);
  return {
    signature: signatureOf({
      'state, out, phi': true,
      parameters: unpack.length > 0,
      t: used.has(TIME_NAME),
      position: place.length > 0,
    }),
    lines: [
      ...unpack,
      ...place,
      ...(used.has(SPAN_NAME) ? ['const dt = phi;'] : []),
      ...inputs.flatMap((name, i) =>
        used.has(name) ? [`const ${names.of(name)} = state[${i}]!;`] : [],
      ),
      ...declarations(statementsOf([...lowered.setup, ...lowered.body], names.of)),
      ...lowered.outputs.map((value, i) => `out[${i}] = ${toJavaScript(value, names.of)};`),
    ],
  };
}

function loopedView({ system: { model, autonomous }, isPlaced }: Context): PairView['looped'] {
  const size = model.species.length;
  const hasSigned = model.species.some(({ signed }) => signed);
  const isTimed = !autonomous || isPlaced;
  const weighted = (weights: readonly number[]): string =>
    weights
      .flatMap((weight, j) => (weight === 0 ? [] : [`${weight} * slope${j + 1}[i]!`]))
      .join(' + ')
      .replaceAll('+ -', '- ');
  return {
    size,
    signature: listOf({ 'now, trial, h, parameters': true, t: isTimed, position: isPlaced }),
    hasSigned,
    stages: EIGHTH_ORDER.map((row, k) => ({
      size,
      point: k < EIGHTH_ORDER.length - 1 ? 'stagePoint' : 'endPoint',
      slope: `slope${k + 2}`,
      direction: weighted(row),
      rhsArguments: listOf({
        parameters: true,
        [`t + ${STAGE_FRACTIONS[k]} * h`]: isTimed,
        position: isPlaced,
      }),
      hasSigned,
    })),
    fifth: weighted(FIFTH_ORDER_ERROR),
    third: weighted(THIRD_ORDER_ERROR),
  };
}
