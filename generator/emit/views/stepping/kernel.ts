/** The fixed step of a named scheme, as data for `kernel.ts.hbs` and the templates that it includes. */
import {
  call,
  choose,
  constant,
  type Expr,
  same,
  symbol,
  TIME_NAME,
  ZERO,
} from '../../../algebra/expression.js';
import { mentions } from '../../../algebra/traverse.js';
import type { Plan } from '../../../schemes/plan.js';
import {
  type Assignment,
  localName,
  PHI_NAME,
  SPAN_NAME,
  weightName,
} from '../../../schemes/program.js';
import { codeOf, statementsOf } from '../../code/code.js';
import { declarations, toJavaScript } from '../../code/javascript.js';
import { literal } from '../../code/text.js';
import { lower, type Lowered, usedNames } from '../../lower/lower.js';
import { type Names, TINY_NAME } from '../../lower/names.js';
import { isLarge, isRepetitive, operationsOf } from '../../lower/size.js';
import type { Context } from '../context.js';
import { keepStepScalar, type VectorView, vectorView } from '../simd.js';
import {
  laneOf,
  listOf,
  loopConstants,
  positionLines,
  probeLines,
  readsParameters,
  unpackConstants,
  unpackParameters,
} from '../straight.js';
import { denseLayout, requireUniform, type TabledView, tabledView } from './tabled.js';

/** It has one of its three forms. */
export interface KernelView {
  readonly isPlaced: boolean;
  readonly hasWeights: boolean;
  readonly elements?: { readonly size: number; readonly options: string };
  readonly tabled?: StepView & { readonly hasWeights: boolean; readonly program: TabledView };
  readonly straight?: StraightView;
}

interface StepView {
  readonly size: number;
  /** The options that the kernel reads. */
  readonly signature: string;
  readonly usesTime: boolean;
  /** Whether the step splits itself under strain. */
  readonly splits: boolean;
}

interface StraightView extends StepView {
  readonly setup: readonly string[];
  readonly constants: string;
  readonly unpack: readonly string[];
  readonly probe: readonly string[];
  readonly positions: readonly string[];
  readonly lines: readonly string[];
  readonly species: readonly SpeciesView[];
  /** The species that a step changes. */
  readonly moving: readonly SpeciesView[];
  readonly pieces?: {
    readonly setup: readonly string[];
    readonly strain: string;
    readonly total: string;
  };
  readonly interleaved?: readonly {
    readonly species: readonly Held[];
    readonly lines: readonly string[];
  }[];
  readonly simd?: VectorView;
}

interface SpeciesView {
  readonly name: string;
  readonly next: string;
  readonly index: number;
  readonly lane: string;
  readonly changes: boolean;
  readonly isRead: boolean;
  /** Whether it is read for more than being stored again as it is. */
  readonly isOperand: boolean;
}

/** A species of one of the states that a batch holds at once, and the local that holds it. */
type Held = SpeciesView & { readonly holder: string };

/** A batch keeps this many states in registers, if its step has no more operations and species than these. */
const INTERLEAVED = { states: 6, operations: 32, species: 4 };

/**
 * A positive species that falls under this becomes zero. Left alone it would stick at a subnormal
 * number, on which every later step takes many times as long. As a local it stays in a register.
 */
const TINY: Assignment = { name: TINY_NAME, value: constant(2 ** -1022) };

function withoutUnderflow(next: Expr, before: Expr): Expr {
  const tests = [
    call('<', next, symbol(TINY_NAME)),
    call('>', next, ZERO),
    call('<', next, before),
  ];
  return choose(
    tests.reduce((a, b) => call('and', a, b)),
    ZERO,
    next,
  );
}

export function kernelView(context: Context, { program, method }: Plan): KernelView {
  const { system, isPlaced } = context;
  const { labels } = context.definitions();
  const size = system.names.length;
  const hasWeights = method.linearisation.kind === 'weighted';
  if (method.elements) {
    const { degree, logarithmic } = method.elements;
    return { isPlaced, hasWeights, elements: { size, options: literal({ degree, logarithmic }) } };
  }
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
      stages: program.stages,
      outputName: () => 'strain',
    });
  const weights = hasWeights ? system.names.map(weightName) : [];

  const lowered = arrange([]);
  const step = { size, splits, usesTime: usedNames(lowered).has(TIME_NAME) };
  if (splits)
    keepStepScalar(system.model, 'this scheme cuts the step of each state in its own way');
  if (isLarge(lowered, true) || isRepetitive(system.model, size)) {
    keepStepScalar(system.model, 'this step is too large for one straight-line function');
    const inputs = [PHI_NAME, SPAN_NAME, ...weights];
    const tabled = {
      ...step,
      signature: listOf({ 'parameters, guard, h': true, weights: hasWeights }),
      hasWeights,
      program: tabledView(context, 'step', lowered, inputs, denseLayout(outputs)),
    };
    return { isPlaced, hasWeights, tabled };
  }
  if (splits) requireUniform(system);
  const arranged = splits ? arrange([PHI_NAME, SPAN_NAME]) : lowered;
  return { isPlaced, hasWeights, straight: straightView(context, arranged, weights, step) };
}

function straightView(
  context: Context,
  lowered: Lowered,
  weights: readonly string[],
  step: Omit<StepView, 'signature'>,
): StraightView {
  const { model, names: own, states } = context.system;
  const { splits, usesTime } = step;
  const names = context.newNames();
  const used = usedNames(lowered);
  const parameters = model.parameters.map(({ name }) => name);
  const setup = [
    ...unpackParameters(model, used, names),
    ...weights.flatMap((name, i) =>
      used.has(name) ? [`const ${names.of(name)} = weights[${i}]!;`] : [],
    ),
    ...(used.has(PHI_NAME) && !splits ? ['const { phi } = guard;'] : []),
    ...(used.has(SPAN_NAME) && !splits ? ['const dt = span;'] : []),
    ...declarations(statementsOf(lowered.setup, names.of)),
  ];
  const inputs = [...parameters, ...weights, ...(splits ? [] : [PHI_NAME, SPAN_NAME])];
  const constants = loopConstants(lowered, inputs, names);

  // A new value that is another species' old one is copied before that is overwritten.
  const body = [...lowered.body];
  const results = own.map((name, i) => {
    let value = lowered.outputs[i]!;
    const changes = !same(value, symbol(name));
    if (changes && mentions(value, states)) {
      body.push({ name: localName(name, 'New'), value });
      value = symbol(localName(name, 'New'));
    }
    const isFlushed = changes && value.kind !== 'number' && !model.species[i]!.signed;
    return { changes, isFlushed, value: isFlushed ? withoutUnderflow(value, symbol(name)) : value };
  });
  const statements = statementsOf(body, names.of);
  const lines = declarations(statements);
  const tiny = statementsOf(results.some(({ isFlushed }) => isFlushed) ? [TINY] : [], names.of);
  const operands = usedNames({
    ...lowered,
    outputs: lowered.outputs.filter((_, i) => results[i]?.changes ?? true),
  });
  const species = own.map((name, index): SpeciesView => {
    const { value, changes, isFlushed } = results[index]!;
    return {
      name: names.of(name),
      next: toJavaScript(value, names.of),
      index,
      lane: laneOf(index),
      changes,
      isRead: used.has(name) || isFlushed,
      isOperand: operands.has(name) || isFlushed,
    };
  });
  const moving = species.filter(({ changes }) => changes);
  const positions = positionLines(model, used, names, true);
  const next = results.map(({ value }) => codeOf(value, names.of));
  const simd = splits
    ? undefined
    : vectorView(context, names, constants, { statements: [...tiny, ...statements], next });
  const interleaves =
    moving.length > 0 &&
    !model.space &&
    !model.scheme.options.simd &&
    own.length <= INTERLEAVED.species &&
    operationsOf(lowered) <= INTERLEAVED.operations;
  const pieces = (): StraightView['pieces'] => ({
    setup: [
      ...(used.has(PHI_NAME) ? ['const phi = piece * guard.phi;'] : []),
      ...(used.has(SPAN_NAME) ? ['const dt = piece * span;'] : []),
    ],
    strain: toJavaScript(lowered.outputs.at(-1)!, names.of),
    total: species.map(({ name }) => name).join(' + '),
  });
  return {
    ...step,
    signature: listOf({
      parameters: readsParameters(model, used),
      guard: true,
      h: usesTime || simd !== undefined,
      weights: weights.some((name) => used.has(name)),
      positions: positions.length > 0,
    }),
    setup,
    constants: constants.numbers.join(', '),
    unpack: [
      ...unpackConstants(constants.numbers),
      ...declarations(tiny).map((line) => `${line} // Under this a falling value has underflowed.`),
    ],
    probe: probeLines(model, used, names),
    positions,
    lines,
    species,
    moving,
    pieces: splits ? pieces() : undefined,
    interleaved: interleaves
      ? heldStates(species, own, names).map((held) => ({ species: held, lines }))
      : undefined,
    simd,
  };
}

function heldStates(
  species: readonly SpeciesView[],
  own: readonly string[],
  names: Names,
): Held[][] {
  return Array.from({ length: INTERLEAVED.states }, (_, k) =>
    species.map((each) => ({
      ...each,
      holder: names.of(localName(own[each.index]!, `Lane${k}`)),
      lane: k === 0 ? each.lane : `${each.lane} + ${k}`,
    })),
  );
}
