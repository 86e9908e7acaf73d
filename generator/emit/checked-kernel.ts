/** A step that checks itself, as data for `checked.ts.hbs`. */
import { type Expr, isCondition, same, symbol, TIME_NAME } from '../algebra/expression.js';
import { isJump } from '../algebra/functions.js';
import { mentions, symbolsOf } from '../algebra/traverse.js';
import { probePosition } from '../analysis/space.js';
import { switchesOf } from '../analysis/switches.js';
import {
  type Assignment,
  localName,
  PHI_NAME,
  SPAN_NAME,
  type StepCheck,
  type StepProgram,
} from '../schemes/program.js';
import { errorWeights, watchedSides } from '../schemes/safe-rk4.js';
import type { Context } from './context.js';
import { toJavaScript } from './javascript.js';
import { lower, type Lowered, neededBy } from './lower.js';
import { literal } from './names.js';
import { type RoutineView, routineView } from './routines.js';
import { vectorStepCode } from './simd.js';
import { isLarge } from './size.js';
import {
  declarations,
  laneOf,
  positionLines,
  probeLines,
  signatureOf,
  unpackParameters,
  usedNames,
} from './straight.js';

export interface CheckedView {
  readonly tolerance: number;
  /** Whether a rate jumps with the state. */
  readonly jumps: boolean;
  readonly straight?: StraightView;
  readonly looped?: { weights: string; sides?: RoutineView; count: number };
}

interface StraightView {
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
  readonly simd?: { code: string; probe: string; constants: string };
}

/** A local, its value after the step, and its place in a state and in a batch. */
interface Stored {
  readonly name: string;
  readonly next: string;
  readonly index: number;
  readonly lane: string;
}

/** With more species than this, the checks alone are too long for one function. */
const MOST_STRAIGHT_SPECIES = 150;

export function checkedView(
  context: Context,
  program: StepProgram,
  check: StepCheck,
  tolerance: number,
): CheckedView {
  const { system } = context;
  const jumps = switchesOf(system.model).some(
    (e) => e.kind === 'call' && isJump(e.name) && mentions(e, system.states),
  );
  const straight =
    system.names.length <= MOST_STRAIGHT_SPECIES
      ? straightView(context, program, check)
      : undefined;
  if (straight) return { tolerance, jumps, straight };
  const sides = watchedSides(system);
  const looped = {
    weights: literal(errorWeights(tolerance)),
    sides: sides.length > 0 ? routineView(context, 'sides', sides) : undefined,
    count: sides.length,
  };
  return { tolerance, jumps, looped };
}

/** There is none if the step is too large. */
function straightView(
  context: Context,
  { assignments, next }: StepProgram,
  check: StepCheck,
): StraightView | undefined {
  const { model, names: own, states, uniform } = context.system;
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
    { varying: new Set([...context.varying, ...inputs]), hoists: true, labels: context.labels },
  );
  if (isLarge(lowered, true)) return undefined;

  const names = context.newNames();
  const text = (e: Expr): string => toJavaScript(e, names.of);
  const used = usedNames(lowered);
  const inLoop = usedNames({ ...lowered, setup: [] });
  const readInLoop = (list: readonly string[]): string[] =>
    list.filter((name) => inLoop.has(name)).map(names.of);
  const hoisted = (conditions: boolean): string[] =>
    lowered.setup.filter(({ value }) => isCondition(value) === conditions).map(({ name }) => name);
  const setup = [
    ...unpackParameters(model, used, names),
    ...[PHI_NAME, SPAN_NAME].flatMap((name) =>
      used.has(name) ? [`const ${names.of(name)} = checking.h;`] : [],
    ),
    ...declarations(lowered.setup, names),
  ];
  // A number that a closure captures is boxed, and would be unboxed again in every step.
  const constants = readInLoop([
    ...model.parameters.map(({ name }) => name),
    PHI_NAME,
    SPAN_NAME,
    ...hoisted(false),
  ]);
  const stored = (name: string, value: Expr, index: number): Stored => ({
    name: names.of(name),
    next: text(value),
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
    lines: declarations(body, names),
    test: test && text(test),
  }));
  const opening = openingOf(lowered, own, lasts, names.of);
  const carried = slopes.map(({ name, index }, k) => ({
    ...stored(name, lasts[k]!, index),
    first: opening.values[k]!,
  }));
  const usesTime = used.has(TIME_NAME);
  const positions = positionLines(model, used, names, true);

  const simd = (): StraightView['simd'] => {
    const conditions = readInLoop(hoisted(true));
    const probe = uniform ? [] : [...probePosition(model)];
    const code = vectorStepCode(model, {
      rows: [...species.map(({ name }) => name), ...probe.map(([name]) => names.of(name))],
      constants: [...constants, ...conditions],
      lines: [
        ...opening.lines,
        ...carried.map(({ name, first }) => `const ${name} = ${first};`),
        ...parts.flatMap(({ lines }) => lines),
      ],
      next: species.map((each) => each.next),
      passes: tests.map((test) => `(${text(test)})`).join(' && ') || '1',
    });
    if (code === undefined) return undefined;
    return {
      code,
      probe: literal(probe.map(([, value]) => value)),
      constants: [...constants, ...conditions.map((name) => `Number(${name})`)].join(', '),
    };
  };
  return {
    signature: [
      ...(model.parameters.some(({ name }) => used.has(name)) ? ['parameters'] : []),
      'checking',
      ...(positions.length > 0 ? ['positions'] : []),
    ].join(', '),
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
    constants: constants.join(', '),
    unpack: constants.map((name, k) => `const ${name} = constants[${k}]!;`),
    probe: probeLines(model, used, names),
    positions,
    usesTime,
    species: species.filter(({ moves }, i) => moves || isRead(lowered, own, i)),
    moving: species.filter(({ moves }) => moves),
    carried,
    opening: opening.lines,
    parts,
    canFail: tests.length > 0,
    simd: model.scheme.options.simd ? simd() : undefined,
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
  nameOf: (name: string) => string,
): { lines: string[]; values: string[] } {
  const renamed = new Map(species.map((name, i) => [[...symbolsOf(outputs[i]!)][0]!, name]));
  const needed: Assignment[] = neededBy(
    slopes,
    body.filter(({ name }) => !renamed.has(name)),
  );
  for (const { name } of needed)
    renamed.set(name, `@${name.replace(/^@|:Slope5$|#\d+$/g, '')}:Start#${renamed.size}`);
  const text = (e: Expr): string => toJavaScript(e, (name) => nameOf(renamed.get(name) ?? name));
  return {
    lines: needed.map(({ name, value }) => `const ${text(symbol(name))} = ${text(value)};`),
    values: slopes.map(text),
  };
}
