/** A step that checks itself, as data for `checked.ts.hbs`. */
import { type Expr, same, symbol, TIME_NAME } from '../../../algebra/expression.js';
import { mentions, symbolsOf } from '../../../algebra/traverse.js';
import {
  type Assignment,
  localName,
  PHI_NAME,
  SPAN_NAME,
  type StepCheck,
  type StepProgram,
} from '../../../schemes/program.js';
import { errorWeights, watchedSides } from '../../../schemes/safe-rk4.js';
import {
  binary,
  type Code,
  codeOf,
  type NameOf,
  type Statement,
  statementsOf,
} from '../../code/code.js';
import { declarations, javaScriptOf } from '../../code/javascript.js';
import { literal } from '../../code/text.js';
import { stem } from '../../lower/describe.js';
import { lower, type Lowered, neededBy, usedNames } from '../../lower/lower.js';
import { isLarge, isRepetitive } from '../../lower/size.js';
import type { Context } from '../context.js';
import { type RoutineView, routineView } from '../routines.js';
import { type VectorView, vectorView } from '../simd.js';
import {
  laneOf,
  listOf,
  loopConstants,
  positionLines,
  probeLines,
  readsParameters,
  signatureOf,
  unpackConstants,
  unpackParameters,
} from '../straight.js';

export interface CheckedView {
  readonly isPlaced: boolean;
  readonly straight?: StraightView;
  readonly looped?: {
    readonly signature: string;
    readonly weights: string;
    readonly sides?: RoutineView;
    readonly count: number;
    readonly isPlaced: boolean;
  };
}

interface StraightView {
  readonly size: number;
  /** The arguments of the kernel, of its run of steps and of its batch. */
  readonly signature: string;
  readonly stepsSignature: string;
  readonly batchSignature: string;
  readonly setup: readonly string[];
  readonly constants: string;
  readonly unpack: readonly string[];
  readonly probe: readonly string[];
  readonly positions: readonly string[];
  readonly usesTime: boolean;
  readonly species: readonly (Stored & { readonly moves: boolean })[];
  /** The species that a step changes. */
  readonly moving: readonly Stored[];
  /** The rates that one step leaves to the next, and the lines that give them for the first. */
  readonly carried: readonly (Stored & { readonly first: string })[];
  readonly opening: readonly string[];
  /** The step, cut wherever a test can be made. */
  readonly parts: readonly { readonly lines: readonly string[]; readonly test?: string }[];
  readonly canFail: boolean;
  readonly simd?: VectorView;
}

/** A local, its value after the step, and its place in a state and in a batch. */
interface Stored {
  readonly name: string;
  readonly next: string;
  readonly index: number;
  readonly lane: string;
}

/** What marks the name of a value at the end of the step. */
const LAST_STAGE = /(?<=Slope)5|(At)?5$/;

/** With more species than this, the checks alone are too long for one function. */
const MOST_STRAIGHT_SPECIES = 150;

export function checkedView(
  context: Context,
  program: StepProgram,
  check: StepCheck,
  tolerance: number,
): CheckedView {
  const { system, isPlaced } = context;
  const straight =
    system.names.length <= MOST_STRAIGHT_SPECIES
      ? straightView(context, program, check)
      : undefined;
  if (straight) return { isPlaced, straight };
  const sides = watchedSides(system);
  const isWatched = sides.length > 0;
  const comment = 'Whole numbers that change at each switch of the rates.';
  const looped = {
    signature: listOf({ checking: true, parameters: isWatched, position: isWatched && isPlaced }),
    weights: literal(errorWeights(tolerance)),
    sides: isWatched
      ? routineView(context, { name: 'sides', comment, formulas: sides })
      : undefined,
    isPlaced,
    count: sides.length,
  };
  return { isPlaced, looped };
}

/** There is none if the step is too large. */
function straightView(
  context: Context,
  { assignments, next, stages }: StepProgram,
  check: StepCheck,
): StraightView | undefined {
  const { model, names: own, states } = context.system;
  // A slope that is a constant or a species is not worked out, so there is nothing to carry.
  const slopes = check.carried.flatMap(({ first, last }, index) => {
    const assignment = assignments.find(({ name }) => same(symbol(name), first));
    const isOwn = assignment?.name === localName(own[index]!, 'Slope1');
    return isOwn && mentions(assignment.value, states) ? [{ ...assignment, last, index }] : [];
  });
  const inputs = new Set(slopes.map(({ name }) => name));
  const lowered = lower(
    assignments.filter(({ name }) => !inputs.has(name)),
    [...next, ...slopes.map(({ last }) => last), ...check.tests],
    {
      varying: new Set([...context.varying, ...inputs]),
      hoists: true,
      labels: context.definitions().labels,
      stages,
      outputName: () => 'check',
    },
  );
  if (isLarge(lowered, true) || isRepetitive(context.system.model, next.length)) return undefined;

  const names = context.newNames();
  const code = (e: Expr): Code => codeOf(e, names.of);
  const used = usedNames(lowered);
  const setup = [
    ...unpackParameters(model, used, names),
    ...[PHI_NAME, SPAN_NAME].flatMap((name) =>
      used.has(name) ? [`const ${names.of(name)} = checking.h;`] : [],
    ),
    ...declarations(statementsOf(lowered.setup, names.of)),
  ];
  const parameters = model.parameters.map(({ name }) => name);
  const constants = loopConstants(lowered, [...parameters, PHI_NAME, SPAN_NAME], names);
  const stored = (name: string, value: Expr, index: number): Stored => ({
    name: names.of(name),
    next: javaScriptOf(code(value)),
    index,
    lane: laneOf(index),
  });
  const species = own.map((name, i) => ({
    ...stored(name, lowered.outputs[i]!, i),
    moves: !same(lowered.outputs[i]!, symbol(name)),
  }));
  const lasts = lowered.outputs.slice(own.length, own.length + slopes.length);
  const tests = lowered.outputs
    .slice(own.length + slopes.length)
    .filter((e) => e.kind !== 'number');
  const parts = partsOf(lowered.body, tests).map(({ body, test }) => ({
    statements: statementsOf(body, names.of),
    test: test && code(test),
  }));
  const opening = openingOf(lowered, own, lasts, names.of);
  const carried = slopes.map(({ name, index }, k) => ({
    ...stored(name, lasts[k]!, index),
    first: javaScriptOf(opening.values[k]!),
  }));
  const usesTime = used.has(TIME_NAME);
  const positions = positionLines(model, used, names, true);
  return {
    size: own.length,
    signature: listOf({
      parameters: readsParameters(model, used),
      checking: true,
      positions: positions.length > 0,
    }),
    stepsSignature: signatureOf({
      state: species.some(({ moves }) => moves),
      'first, steps': true,
      t0: usesTime,
    }),
    batchSignature: signatureOf({
      states: true,
      t: usesTime,
      failed: tests.length > 0,
      'slopes, isWarm': carried.length > 0,
    }),
    setup,
    constants: constants.numbers.join(', '),
    unpack: unpackConstants(constants.numbers),
    probe: probeLines(model, used, names),
    positions,
    usesTime,
    species: species.filter(({ moves }, i) => moves || isRead(lowered, own, i)),
    moving: species.filter(({ moves }) => moves),
    carried,
    opening: declarations(opening.statements),
    parts: parts.map(({ statements, test }) => ({
      lines: declarations(statements),
      test: test && javaScriptOf(test),
    })),
    canFail: tests.length > 0,
    simd: vectorView(context, names, constants, {
      statements: [
        ...opening.statements,
        ...carried.map(({ name }, k) => ({ name, value: opening.values[k]! })),
        ...parts.flatMap(({ statements }) => statements),
      ],
      next: lowered.outputs.slice(0, own.length).map(code),
      passes: tests.map(code).reduce((a, b) => binary('and', a, b), { kind: 'number', value: 1 }),
    }),
  };
}

/** Each test comes as early as it can, so that what it reads need not be held to the end of the step. */
function partsOf(
  body: readonly Assignment[],
  tests: readonly Expr[],
): { body: readonly Assignment[]; test?: Expr }[] {
  let done = 0;
  const parts = tests.map((test) => {
    const from = done;
    done = Math.max(done, body.findLastIndex(({ name }) => mentions(test, name)) + 1);
    return { body: body.slice(from, done), test };
  });
  return [...parts, { body: body.slice(done) }];
}

/** Whether a species is read for more than being stored again as it is. */
function isRead(lowered: Lowered, species: readonly string[], i: number): boolean {
  const outputs = lowered.outputs.toSpliced(i, 1);
  return usedNames({ ...lowered, outputs }).has(species[i]!);
}

/**
 * The slopes at the start of a run of steps. They come from the very statements that give them at
 * the end of a step, so that it makes no difference to the last bit where a run is interrupted.
 */
function openingOf(
  { body, outputs }: Lowered,
  species: readonly string[],
  slopes: readonly Expr[],
  nameOf: NameOf,
): { statements: Statement[]; values: Code[] } {
  const renamed = new Map(species.map((name, i) => [[...symbolsOf(outputs[i]!)][0]!, name]));
  const needed: Assignment[] = neededBy(
    slopes,
    body.filter(({ name }) => !renamed.has(name)),
  );
  for (const { name } of needed)
    renamed.set(name, `@${stem(name).replace(LAST_STAGE, '')}:AtStart#${renamed.size}`);
  const atStart: NameOf = (name) => nameOf(renamed.get(name) ?? name);
  return {
    statements: statementsOf(needed, atStart),
    values: slopes.map((e) => codeOf(e, atStart)),
  };
}
