/** The fixed step, as data for `kernel.ts.hbs` and `batch.ts.hbs`. */
import { isCondition, same, symbol, TIME_NAME } from '../algebra/expression.js';
import { mentions } from '../algebra/traverse.js';
import { probePosition } from '../analysis/space.js';
import {
  type Assignment,
  localName,
  PHI_NAME,
  SPAN_NAME,
  type StepProgram,
  weightName,
} from '../schemes/program.js';
import type { Context } from './context.js';
import { toJavaScript } from './javascript.js';
import { lower, type Lowered } from './lower.js';
import { literal, type Names } from './names.js';
import { keepStepScalar, vectorStepCode } from './simd.js';
import { isLarge, operationsOf } from './size.js';
import {
  declarations,
  laneOf,
  positionLines,
  probeLines,
  unpackParameters,
  usedNames,
} from './straight.js';
import { requireUniform, type TabledView, tabledView } from './tabled.js';

export interface KernelView {
  readonly usesTime: boolean;
  /** Whether the step splits itself under strain. */
  readonly splits: boolean;
  readonly tabled?: TabledView;
  readonly straight?: object;
}

interface SpeciesView {
  readonly name: string;
  readonly next: string;
  readonly index: number;
  readonly lane: string;
  readonly changes: boolean;
  readonly isRead: boolean;
  readonly isFlushed: boolean;
  /** Whether it is read for more than being stored again as it is. */
  readonly isOperand: boolean;
}

/** A batch keeps this many states in registers, if its step has no more operations and species than these. */
const INTERLEAVED = { states: 6, operations: 32, species: 4 };

/**
 * A positive species that falls under this becomes zero. Left alone it would stick at a subnormal
 * number, on which every later step takes many times as long. As a local it stays in a register.
 */
const TINY = `const tiny = ${2 ** -1022}; // Under this a falling value has underflowed.`;

export function kernelView(
  context: Context,
  program: StepProgram,
  hasWeights: boolean,
): KernelView {
  const { system, labels } = context;
  const splits = program.strain !== undefined;
  // Every new value gets a name, so that all are computed before any species is overwritten.
  const finals: Assignment[] = program.next.map((value, i) => ({
    name: `${localName(system.names[i]!, 'Next')}#0`,
    value,
  }));
  const outputs = [...finals.map(({ name }) => symbol(name)), ...(splits ? [program.strain] : [])];
  const arrange = (varying: readonly string[]): Lowered =>
    lower([...program.assignments, ...finals], outputs, {
      varying: new Set([...context.varying, ...varying]),
      hoists: true,
      labels,
    });
  const weights = hasWeights ? system.names.map(weightName) : [];

  const lowered = arrange([]);
  const usesTime = usedNames(lowered).has(TIME_NAME);
  if (splits)
    keepStepScalar(system.model, 'this scheme cuts the step of each state in its own way');
  if (isLarge(lowered, true)) {
    keepStepScalar(system.model, 'this step is too large for one straight-line function');
    const tabled = tabledView(system, lowered, [PHI_NAME, SPAN_NAME, ...weights]);
    return { usesTime, splits, tabled };
  }
  if (splits) requireUniform(system);
  const arranged = splits ? arrange([PHI_NAME, SPAN_NAME]) : lowered;
  return { usesTime, splits, straight: straightView(context, arranged, weights, splits) };
}

function straightView(
  context: Context,
  lowered: Lowered,
  weights: readonly string[],
  splits: boolean,
): object {
  const { model, names: own, states } = context.system;
  const names = context.newNames();
  const used = usedNames(lowered);
  const inLoop = usedNames({ ...lowered, setup: [] });
  const readInLoop = (list: readonly string[]): string[] =>
    list.filter((name) => inLoop.has(name)).map(names.of);
  const hoisted = (conditions: boolean): string[] =>
    lowered.setup.filter(({ value }) => isCondition(value) === conditions).map(({ name }) => name);

  const setup = [
    ...unpackParameters(model, used, names),
    ...weights.flatMap((name, i) =>
      used.has(name) ? [`const ${names.of(name)} = weights[${i}]!;`] : [],
    ),
    ...(used.has(PHI_NAME) && !splits ? ['const { phi } = guard;'] : []),
    ...(used.has(SPAN_NAME) && !splits ? ['const dt = span;'] : []),
    ...declarations(lowered.setup, names),
  ];
  // A number that a closure captures is boxed, and would be unboxed again in every step.
  const constants = readInLoop([
    ...model.parameters.map(({ name }) => name),
    ...weights,
    ...(splits ? [] : [PHI_NAME, SPAN_NAME]),
    ...hoisted(false),
  ]);
  const aliased = own.flatMap((name, i) => {
    const value = lowered.outputs[i]!;
    return mentions(value, states) && !same(value, symbol(name))
      ? [{ name: localName(name, 'New'), value }]
      : [];
  });
  const lines = declarations([...lowered.body, ...aliased], names);
  const moving = lowered.outputs.filter((value, i) => !same(value, symbol(own[i] ?? '')));
  const operands = usedNames({ ...lowered, outputs: moving });
  const species = own.map((name, index): SpeciesView => {
    const alias = aliased.find((assignment) => assignment.name === localName(name, 'New'));
    const before = names.of(name);
    const next = alias ? names.of(alias.name) : toJavaScript(lowered.outputs[index]!, names.of);
    const isFlushed = next !== before && !/^[\d.]/.test(next) && !model.species[index]!.signed;
    return {
      name: before,
      next: isFlushed ? `${next} < tiny && ${next} > 0 && ${next} < ${before} ? 0 : ${next}` : next,
      index,
      lane: laneOf(index),
      isFlushed,
      isRead: used.has(name) || isFlushed,
      isOperand: operands.has(name) || isFlushed,
      changes: next !== before,
    };
  });
  const tiny = species.some(({ isFlushed }) => isFlushed) ? [TINY] : [];

  const simd = (): object | undefined => {
    const conditions = readInLoop(hoisted(true));
    const probe = context.system.uniform ? [] : [...probePosition(model)];
    const code = vectorStepCode(model, {
      rows: [...species.map(({ name }) => name), ...probe.map(([name]) => names.of(name))],
      constants: [...constants, ...conditions],
      lines: [...tiny, ...lines],
      next: species.map(({ next }) => next),
    });
    if (code === undefined) return undefined;
    return {
      code,
      probe: literal(probe.map(([, value]) => value)),
      constants: [...constants, ...conditions.map((name) => `Number(${name})`)].join(', '),
    };
  };
  const interleaves =
    moving.length > 0 &&
    !model.space &&
    !model.scheme.options.simd &&
    own.length <= INTERLEAVED.species &&
    operationsOf(lowered) <= INTERLEAVED.operations;
  return {
    usesParameters: model.parameters.some(({ name }) => used.has(name)),
    usesWeights: weights.some((name) => used.has(name)),
    setup,
    constants: constants.join(', '),
    unpack: [...constants.map((name, k) => `const ${name} = constants[${k}]!;`), ...tiny],
    probe: probeLines(model, used, names),
    positions: positionLines(model, used, names, true),
    pieceSetup: [
      ...(used.has(PHI_NAME) ? ['const phi = piece * guard.phi;'] : []),
      ...(used.has(SPAN_NAME) ? ['const dt = piece * span;'] : []),
    ],
    lines,
    strain: splits ? toJavaScript(lowered.outputs.at(-1)!, names.of) : undefined,
    species,
    interleaved: interleaves && interleavedView(species, own, names),
    simd: model.scheme.options.simd && !splits && simd(),
  };
}

/** For each of the states that a batch holds at once, its species and the locals that hold them. */
function interleavedView(
  species: readonly SpeciesView[],
  own: readonly string[],
  names: Names,
): object[][] {
  return Array.from({ length: INTERLEAVED.states }, (_, k) =>
    species.map((each) => ({
      ...each,
      holder: names.of(localName(own[each.index]!, `Lane${k}`)),
      lane: k === 0 ? each.lane : `${each.lane} + ${k}`,
    })),
  );
}
