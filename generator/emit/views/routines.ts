/** Functions of the state, such as the rates and the Jacobian, as data for `routine.ts.hbs`. */
import { type Expr, isZero, TIME_NAME, ZERO } from '../../algebra/expression.js';
import { coordinateNames } from '../../analysis/space.js';
import { statementsOf } from '../code/code.js';
import { declarations, toJavaScript } from '../code/javascript.js';
import { lower, type Lowered, usedNames } from '../lower/lower.js';
import { isLarge, isRepetitive, isSurelyLarge } from '../lower/size.js';
import type { Context } from './context.js';
import { placeLines, readsParameters, signatureOf, unpackParameters } from './straight.js';
import { denseLayout, type Layout, type TabledView, tabledView } from './stepping/tabled.js';

export interface Routine {
  readonly name: string;
  readonly comment: string;
  readonly formulas: readonly Expr[];
  /** The default is one after another. */
  readonly layout?: Layout;
  /** What a formula is called, for naming its parts. */
  readonly outputName?: (index: number) => string;
  readonly isExported?: boolean;
  /** Whether runs spend their time in it. */
  readonly isHot?: boolean;
}

export interface RoutineView {
  readonly name: string;
  readonly comment: string;
  readonly isExported: boolean;
  readonly straight?: { readonly signature: string; readonly lines: readonly string[] };
  readonly tabled?: TabledView;
  /** For a Jacobian that is filled from `jacobianEntries`. */
  readonly scattered?: { readonly size: number };
}

/** In a longer array the zeros are filled in at once. */
const WRITTEN_IN_FULL = 9;

/** A function of the state, the parameters and the time that writes formulas into an array. */
export function routineView(context: Context, routine: Routine): RoutineView {
  const { varying } = context;
  const { name, comment, formulas, isExported = false, isHot = false } = routine;
  const { layout = denseLayout(formulas), outputName = () => name } = routine;
  if (!isSurelyLarge(formulas) && !isRepetitive(context.system.model, formulas.length)) {
    const { labels, setApart } = context.definitions();
    const lowered = lower(
      [],
      formulas.map((e) => setApart(e)),
      { varying, hoists: false, labels, outputName },
    );
    if (!isLarge(lowered, isHot))
      return { name, comment, isExported, straight: straightView(context, lowered, layout) };
  }
  const hoisted = lower([], formulas, { varying, hoists: true });
  return { name, comment, isExported, tabled: tabledView(context, name, hoisted, [], layout) };
}

function straightView(
  context: Context,
  lowered: Lowered,
  { length, places }: Layout,
): RoutineView['straight'] {
  const { inputs, system } = context;
  const { model } = system;
  const [names, used] = [context.newNames(), usedNames(lowered)];
  const uses = (list: readonly string[]): boolean => list.some((each) => used.has(each));
  const entries = new Map(
    lowered.outputs.flatMap((value, k) => (isZero(value) ? [] : [[places[k]!, value] as const])),
  );
  const isSparse = length > WRITTEN_IN_FULL && entries.size < length;
  const written = isSparse ? [...entries.keys()] : [...Array(length).keys()];
  return {
    signature: signatureOf({
      state: uses(inputs),
      out: length > 0,
      'parameters = defaults': readsParameters(model, used),
      't = 0': used.has(TIME_NAME),
      position: uses(coordinateNames(model)),
    }),
    lines: [
      ...unpackParameters(model, used, names),
      ...placeLines(model, used, names),
      ...inputs.flatMap((name, i) =>
        used.has(name) ? `const ${names.of(name)} = state[${i}]!;` : [],
      ),
      ...declarations(statementsOf(lowered.body, names.of)),
      ...(isSparse ? [`out.fill(0, 0, ${length});`] : []),
      ...written.map((at) => `out[${at}] = ${toJavaScript(entries.get(at) ?? ZERO, names.of)};`),
    ],
  };
}
