/** The parts of a module that hold the model's formulas, as data for the templates. */
import { type Expr, same, symbol, TIME_NAME } from '../algebra/expression.js';
import { isLogical } from '../algebra/functions.js';
import { mentions } from '../algebra/traverse.js';
import { coordinateNames, probePosition } from '../analysis/space.js';
import type { System } from '../analysis/system.js';
import { fail } from '../model/diagnostic.js';
import {
  type Assignment,
  localName,
  PHI_NAME,
  SPAN_NAME,
  type StepProgram,
  weightName,
} from '../schemes/program.js';
import { firstSlopeName, highOrderPair } from '../schemes/high-order-pair.js';
import { toJavaScript } from './javascript.js';
import { lower, type Lowered } from './lower.js';
import { literal, Names } from './names.js';
import { isLarge, roll } from './rolled.js';
import {
  declarations,
  probeLines,
  straightRoutine,
  unpackParameters,
  usedNames,
} from './straight.js';

export interface TabledView {
  readonly inputs: number;
  readonly outputs: number;
  readonly size: number;
  readonly numbers: string;
  readonly table: string;
  readonly results: string;
  readonly stages: readonly {
    name: string;
    functions: readonly { takesTable: boolean; lines: readonly string[] }[];
  }[];
}

export interface RoutineView {
  readonly name: string;
  readonly signature?: string;
  readonly lines?: readonly string[];
  readonly tabled?: TabledView;
}

export interface KernelView {
  readonly usesTime: boolean;
  /** Whether the step splits itself under strain. */
  readonly splits: boolean;
  readonly tabled?: TabledView;
  readonly straight?: {
    readonly usesParameters: boolean;
    readonly usesWeights: boolean;
    readonly setup: readonly string[];
    readonly constants?: string;
    readonly unpack: readonly string[];
    readonly probe: readonly string[];
    readonly positions: readonly string[];
    readonly pieceSetup: readonly string[];
    readonly lines: readonly string[];
    readonly strain?: string;
    readonly species: readonly {
      name: string;
      next: string;
      index: number;
      lane: string;
      changes: boolean;
      isRead: boolean;
    }[];
  };
}

export class Routines {
  private readonly labels: ReadonlyMap<number, string>;
  private readonly varying: readonly string[];

  constructor(
    private readonly system: System,
    private readonly reserved: readonly string[],
  ) {
    this.varying = [...system.names, TIME_NAME, ...coordinateNames(system.model)];
    this.labels = new Map(system.model.definitions.map(({ name, value }) => [value.key, name]));
  }

  /** Each function names its locals afresh. */
  newNames(): Names {
    const { names, model } = this.system;
    return new Names(
      [...names, ...model.parameters.map(({ name }) => name), ...coordinateNames(model)],
      this.reserved,
    );
  }

  /** A function of the state, the parameters and the time that writes `formulas` into an array. */
  routine(name: string, formulas: readonly Expr[]): RoutineView {
    const { model, names } = this.system;
    const varying = new Set(this.varying);
    const lowered = lower([], formulas, { varying, hoists: false, labels: this.labels });
    if (isLarge(lowered)) {
      const hoisted = lower([], formulas, { varying, hoists: true });
      return { name, tabled: this.tabled(hoisted, []) };
    }
    const used = usedNames(lowered);
    const usesTime = used.has(TIME_NAME);
    const usesParameters = model.parameters.some((parameter) => used.has(parameter.name));
    const signature = [
      ...(formulas.length > 0
        ? [names.some((species) => used.has(species)) ? 'state' : '_state', 'out']
        : []),
      ...(usesParameters ? ['parameters = defaults'] : usesTime ? ['_parameters'] : []),
      ...(usesTime ? ['t = 0'] : []),
    ];
    return {
      name,
      signature: signature.join(', '),
      lines: straightRoutine(model, lowered, this.newNames()),
    };
  }

  kernel(program: StepProgram, hasWeights: boolean): KernelView {
    const { model, names: species } = this.system;
    const splits = program.strain !== undefined;
    // Every new value gets a name, so that all are computed before any species is overwritten.
    const finals: Assignment[] = program.next.map((value, i) => ({
      name: `${localName(species[i]!, 'Next')}#0`,
      value,
    }));
    const outputs = [
      ...finals.map(({ name }) => symbol(name)),
      ...(splits ? [program.strain] : []),
    ];
    const arrange = (varying: readonly string[]): Lowered =>
      lower([...program.assignments, ...finals], outputs, {
        varying: new Set([...this.varying, ...varying]),
        hoists: true,
        labels: this.labels,
      });
    const weights = hasWeights ? species.map(weightName) : [];

    let lowered = arrange([]);
    const usesTime = usedNames(lowered).has(TIME_NAME);
    if (isLarge(lowered))
      return { usesTime, splits, tabled: this.tabled(lowered, [PHI_NAME, SPAN_NAME, ...weights]) };
    if (splits) this.requireUniform();
    if (splits) lowered = arrange([PHI_NAME, SPAN_NAME]);

    const names = this.newNames();
    const used = usedNames(lowered);
    const text = (e: Expr): string => toJavaScript(e, names.of);
    // A number that a closure captures is boxed, and would be unboxed again in every step.
    const inLoop = usedNames({ ...lowered, setup: [] });
    const numbers = lowered.setup.filter(
      ({ value }) => value.kind !== 'call' || !isLogical(value.name),
    );
    const constants = [
      ...model.parameters.map(({ name }) => name),
      ...weights,
      ...(splits ? [] : [PHI_NAME, SPAN_NAME]),
      ...numbers.map(({ name }) => name),
    ].filter((name) => inLoop.has(name));
    const aliased = species.flatMap((name, i) => {
      const value = lowered.outputs[i]!;
      return mentions(value, this.system.states) && !same(value, symbol(name))
        ? [{ name: localName(name, 'New'), value }]
        : [];
    });
    return {
      usesTime,
      splits,
      straight: {
        usesParameters: model.parameters.some(({ name }) => used.has(name)),
        usesWeights: weights.some((name) => used.has(name)),
        setup: [
          ...unpackParameters(model, used, names),
          ...weights.flatMap((name, i) =>
            used.has(name) ? [`const ${names.of(name)} = weights[${i}]!;`] : [],
          ),
          ...(used.has(PHI_NAME) && !splits ? ['const { phi } = guard;'] : []),
          ...(used.has(SPAN_NAME) && !splits ? ['const dt = span;'] : []),
          ...declarations(lowered.setup, names),
        ],
        constants: constants.length > 0 ? constants.map(names.of).join(', ') : undefined,
        unpack: constants.map((name, k) => `const ${names.of(name)} = constants[${k}]!;`),
        probe: probeLines(model, used, names),
        positions: this.positionLines(used, names, true),
        pieceSetup: [
          ...(used.has(PHI_NAME) ? ['const phi = piece * guard.phi;'] : []),
          ...(used.has(SPAN_NAME) ? ['const dt = piece * span;'] : []),
        ],
        lines: declarations([...lowered.body, ...aliased], names),
        strain: splits ? text(lowered.outputs.at(-1)!) : undefined,
        species: species.flatMap((name, index) => {
          const alias = aliased.find((assignment) => assignment.name === localName(name, 'New'));
          const next = alias ? names.of(alias.name) : text(lowered.outputs[index]!);
          const lane = laneOf(index);
          const isFlushed =
            next !== names.of(name) && !/^[\d.]/.test(next) && !model.species[index]!.signed;
          const value = isFlushed
            ? `${next} < SMALLEST_NORMAL && ${next} > 0 && ${next} < ${names.of(name)} ? 0 : ${next}`
            : next;
          return [
            {
              name: names.of(name),
              next: value,
              index,
              lane,
              isRead: used.has(name) || isFlushed,
              changes: next !== names.of(name),
            },
          ];
        }),
      },
    };
  }

  /** The adaptive solver's inlined pair. Its input holds the state and then the rates there. */
  pair(): { usesParameters: boolean; lines: string[] } {
    const { model, names: species } = this.system;
    const { assignments, next } = highOrderPair(this.system);
    const inputs = [...species, ...species.map(firstSlopeName)];
    const lowered = lower(assignments, next, {
      varying: new Set([...inputs, PHI_NAME]),
      hoists: true,
      labels: this.labels,
    });
    const [names, used] = [this.newNames(), usedNames(lowered)];
    const unpack = unpackParameters(model, used, names);
    return {
      usesParameters: unpack.length > 0,
      lines: [
        ...unpack,
        ...inputs.flatMap((name, i) =>
          used.has(name) ? [`const ${names.of(name)} = state[${i}]!;`] : [],
        ),
        ...declarations([...lowered.setup, ...lowered.body], names),
        ...lowered.outputs.map((value, i) => `out[${i}] = ${toJavaScript(value, names.of)};`),
      ],
    };
  }

  /** The body of a loop over cells that writes `formulas`, one field after another. */
  batch(formulas: readonly Expr[]): { setup: string[]; signature: string; lines: string[] } {
    const { model, names: species } = this.system;
    const lowered = lower([], formulas, {
      varying: new Set(this.varying),
      hoists: true,
      labels: this.labels,
    });
    const [names, used] = [this.newNames(), usedNames(lowered)];
    return {
      setup: [...unpackParameters(model, used, names), ...declarations(lowered.setup, names)],
      signature: `${species.some((name) => used.has(name)) ? 'states' : '_states'}, out${used.has(TIME_NAME) ? ', t' : ''}`,
      lines: [
        ...species.flatMap((name, i) =>
          used.has(name) ? [`const ${names.of(name)} = states[${laneOf(i)}]!;`] : [],
        ),
        ...this.positionLines(used, names, false),
        ...declarations(lowered.body, names),
        ...lowered.outputs.map(
          (value, i) => `out[${laneOf(i)}] = ${toJavaScript(value, names.of)};`,
        ),
      ],
    };
  }

  private positionLines(used: ReadonlySet<string>, names: Names, mayBeAlone: boolean): string[] {
    return [...probePosition(this.system.model)].flatMap(([name, probe], axis) =>
      used.has(name)
        ? [
            `const ${names.of(name)} = ${mayBeAlone ? `positions ? positions[${axis}]![lane]! : ${probe}` : `positions[${axis}]![lane]!`};`,
          ]
        : [],
    );
  }

  private requireUniform(): void {
    const { uniform, model } = this.system;
    if (!uniform)
      fail(
        'unsupported',
        'rates that depend on the coordinates need a straight-line step, which this model or scheme is too large for',
        model.scheme.places.name,
        'use mprk22 or pesn',
      );
  }

  private tabled(lowered: Lowered, constants: readonly string[]): TabledView {
    this.requireUniform();
    const { names, model } = this.system;
    const inputs = [...names, TIME_NAME, ...model.parameters.map(({ name }) => name), ...constants];
    const rolled = roll(lowered, inputs);
    return {
      inputs: inputs.length,
      outputs: lowered.outputs.length,
      size: rolled.size,
      numbers: literal(rolled.numbers),
      table: packed(rolled.table),
      results: packed(rolled.results.flat()),
      stages: (['setup', 'body'] as const).map((name) => ({
        name,
        functions: rolled[name].map((lines) => ({
          lines,
          takesTable: lines.some((line) => line.startsWith('for')),
        })),
      })),
    };
  }
}

function laneOf(index: number): string {
  return index === 0 ? 'lane' : `${index === 1 ? '' : `${index} * `}count + lane`;
}

/** Strings are far quicker than arrays of numbers for a compiler, a formatter and a browser to read. */
function packed(numbers: readonly number[]): string {
  const lines = Array.from({ length: Math.ceil(numbers.length / 22) }, (_, k) =>
    numbers
      .slice(22 * k, 22 * (k + 1))
      .map((n) => n.toString(36))
      .join(' '),
  );
  return literal(lines);
}
