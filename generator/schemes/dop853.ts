/** DOP853 (Hairer, Nørsett and Wanner) as one straight-line program, for the adaptive solver's fast path. */
import {
  asNumber,
  call,
  constant,
  type Expr,
  minus,
  over,
  plus,
  power,
  sum,
  symbol,
  times,
  ZERO,
} from '../algebra/expression.js';
import { mentions } from '../algebra/traverse.js';
import { switchesOf } from '../analysis/switches.js';
import type { System } from '../analysis/system.js';
import { localName, PHI, ProgramBuilder, type StepProgram } from './program.js';

// prettier-ignore
export const EIGHTH_ORDER: readonly (readonly number[])[] = [
  [0.05260015195876773],
  [0.0197250569845379, 0.0591751709536137],
  [0.02958758547680685, 0, 0.08876275643042054],
  [0.2413651341592667, 0, -0.8845494793282861, 0.924834003261792],
  [0.037037037037037035, 0, 0, 0.17082860872947386, 0.12546768756682242],
  [0.037109375, 0, 0, 0.17025221101954405, 0.06021653898045596, -0.017578125],
  [0.03709200011850479, 0, 0, 0.17038392571223998, 0.10726203044637328, -0.015319437748624402, 0.008273789163814023],
  [0.6241109587160757, 0, 0, -3.3608926294469414, -0.868219346841726, 27.59209969944671, 20.154067550477894, -43.48988418106996],
  [0.47766253643826434, 0, 0, -2.4881146199716677, -0.590290826836843, 21.230051448181193, 15.279233632882423, -33.28821096898486, -0.020331201708508627],
  [-0.9371424300859873, 0, 0, 5.186372428844064, 1.0914373489967295, -8.149787010746927, -18.52006565999696, 22.739487099350505, 2.4936055526796523, -3.0467644718982196],
  [2.273310147516538, 0, 0, -10.53449546673725, -2.0008720582248625, -17.9589318631188, 27.94888452941996, -2.8589982771350235, -8.87285693353063, 12.360567175794303, 0.6433927460157636],
  [0.054293734116568765, 0, 0, 0, 0, 4.450312892752409, 1.8915178993145003, -5.801203960010585, 0.3111643669578199, -0.1521609496625161, 0.20136540080403034, 0.04471061572777259],
];

/** The weights of the error against a solution of order 5, and those of a solution of order 3. */
// prettier-ignore
export const FIFTH_ORDER_ERROR = [0.01312004499419488, 0, 0, 0, 0, -1.2251564463762044, -0.4957589496572502, 1.6643771824549864, -0.35032884874997366, 0.3341791187130175, 0.08192320648511571, -0.022355307863886294];
const THIRD_ORDER = [
  0.2440944881889764, 0, 0, 0, 0, 0, 0, 0, 0.7338466882816118, 0, 0, 0.022058823529411766,
];

export const THIRD_ORDER_ERROR = EIGHTH_ORDER[11]!.map((weight, j) => weight - THIRD_ORDER[j]!);

/** The fraction of the step at which each row of the tableau is evaluated. */
export const STAGE_FRACTIONS = EIGHTH_ORDER.map((row, k) =>
  k < 10 ? row.reduce((total, weight) => total + weight) : 1,
);

/** Inlined, the pair is twelve copies of the rates. A larger model calls them between loops. */
const INLINED = { species: 8, size: 200 };

/** A run stops at each switch of time alone, so the pair need not watch for those. */
function watchedSwitches({ model, states }: System): Expr[] {
  return switchesOf(model).filter((e) => mentions(e, states));
}

/** Only the inlined form can watch for switches. */
export function highOrderForm(system: System): 'inlined' | 'looped' | undefined {
  const { rates } = system;
  const size = rates.reduce((total, rate) => total + rate.size, 0);
  if (rates.length <= INLINED.species && size <= INLINED.size) return 'inlined';
  return watchedSwitches(system).length === 0 ? 'looped' : undefined;
}

/** The symbol for a species' rate at the start of the step, which the step before left. */
export const firstSlopeName = (species: string): string => localName(species, 'Slope1');

/** Gives what `Pair` of runtime/adaptive/dop853.ts describes. */
export function highOrderPair(system: System): StepProgram {
  const builder = new ProgramBuilder(system);
  const { state } = builder;
  const slopes = [system.names.map((name) => symbol(firstSlopeName(name)))];
  const stages: Expr[][] = [];
  const weighted = (weights: readonly number[], i: number): Expr =>
    sum(weights.map((weight, j) => times(constant(weight), slopes[j]![i]!)));
  EIGHTH_ORDER.forEach((row, k) => {
    const weight = builder.shared(`lastWeight${k + 2}`, times(PHI, constant(row[k]!)));
    // The newest slope comes last, so that the rest of the sum need not wait for it.
    const values = state.map((x, i) =>
      plus(x, times(PHI, weighted(row.slice(0, -1), i)), times(weight, slopes[k]![i]!)),
    );
    stages.push(builder.bindAll(k < 11 ? `Stage${k + 2}` : 'Next', values));
    const atStage = builder.at(stages[k]!, constant(STAGE_FRACTIONS[k]!));
    slopes.push(builder.bindAll(`Slope${k + 2}`, system.rates.map(atStage)));
  });

  const [last, next] = [stages[10]!, stages[11]!];
  const isSigned = system.model.species.map(({ signed }) => signed);
  const units = state.map((x, i) => {
    const size = isSigned[i]
      ? plus(call('abs', x), call('abs', next[i]!), call('abs', times(PHI, slopes[0]![i]!)))
      : plus(x, next[i]!);
    return builder.bind(i, 'Unit', over(constant(2), plus(size, constant(1e-300))));
  });
  const squares = (role: string, value: (i: number) => Expr): Expr =>
    sum(units.map((unit, i) => power(builder.bind(i, role, times(value(i), unit)), constant(2))));
  const negatives = stages.flatMap((stage) =>
    stage.flatMap((value, i) => (isSigned[i] ? [] : [call('<', value, ZERO)])),
  );
  const crossings = watchedSwitches(system).flatMap((e) => {
    const side = asNumber(e);
    return stages.map((stage, k) =>
      call('!=', builder.at(stage, constant(STAGE_FRACTIONS[k]!))(side), side),
    );
  });
  const spread = (): Expr =>
    sum(
      [...EIGHTH_ORDER[11]!, 1].flatMap((weight, j) =>
        units.map((unit, i) =>
          power(
            call('group', times(constant(weight), minus(slopes[j]![i]!, slopes[0]![i]!), unit)),
            constant(2),
          ),
        ),
      ),
    );
  const any = (conditions: Expr[]): Expr => conditions.reduce((a, b) => call('or', a, b), ZERO);
  return builder.finish([
    ...next,
    ...slopes[12]!,
    squares('FifthError', (i) => weighted(FIFTH_ORDER_ERROR, i)),
    squares('ThirdError', (i) => weighted(THIRD_ORDER_ERROR, i)),
    call('if', any(negatives), constant(-1), ZERO),
    squares('SlopeChange', (i) => minus(slopes[12]![i]!, slopes[11]![i]!)),
    squares('StateChange', (i) => minus(next[i]!, last[i]!)),
    ...(crossings.length > 0 ? [call('if', any(crossings), spread(), constant(-1))] : []),
  ]);
}
