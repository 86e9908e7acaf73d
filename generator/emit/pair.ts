/** The adaptive solver's eighth-order pair, as data for `pair.ts.hbs`. */
import { TIME_NAME } from '../algebra/expression.js';
import {
  EIGHTH_ORDER,
  FIFTH_ORDER_ERROR,
  firstSlopeName,
  highOrderForm,
  highOrderPair,
  STAGE_FRACTIONS,
  THIRD_ORDER_ERROR,
} from '../schemes/dop853.js';
import { PHI_NAME, SPAN_NAME } from '../schemes/program.js';
import type { Context } from './context.js';
import { toJavaScript } from './javascript.js';
import { lower } from './lower.js';
import { declarations, placeLines, signatureOf, unpackParameters, usedNames } from './straight.js';

export function pairView(context: Context): object | undefined {
  const form = highOrderForm(context.system);
  return form && { [form]: form === 'inlined' ? inlinedView(context) : loopedView(context) };
}

/** Its input holds the state and then the rates there. */
function inlinedView(context: Context): object {
  const { system, labels } = context;
  const { model, names: species } = system;
  const { assignments, next } = highOrderPair(system);
  const inputs = [...species, ...species.map(firstSlopeName)];
  const lowered = lower(assignments, next, {
    varying: new Set([...context.varying, ...inputs, PHI_NAME, SPAN_NAME]),
    hoists: true,
    labels,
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
      ...declarations([...lowered.setup, ...lowered.body], names),
      ...lowered.outputs.map((value, i) => `out[${i}] = ${toJavaScript(value, names.of)};`),
    ],
  };
}

function loopedView({ system: { model, autonomous, uniform } }: Context): object {
  const blend = (weights: readonly number[]): string =>
    weights
      .flatMap((weight, j) => (weight === 0 ? [] : [`${weight} * slope${j + 1}[i]!`]))
      .join(' + ')
      .replaceAll('+ -', '- ');
  return {
    timed: !autonomous || !uniform,
    hasSigned: model.species.some(({ signed }) => signed),
    stages: EIGHTH_ORDER.map((row, k) => ({
      blend: blend(row),
      point: k < EIGHTH_ORDER.length - 1 ? 'stagePoint' : 'endPoint',
      slope: `slope${k + 2}`,
      fraction: STAGE_FRACTIONS[k],
    })),
    fifth: blend(FIFTH_ORDER_ERROR),
    third: blend(THIRD_ORDER_ERROR),
  };
}
