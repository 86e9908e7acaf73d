/** A batch of states stepped by WebAssembly, two to an instruction. */
import { checkLength } from './arguments.js';
import type { Handover } from './checked-steps.js';
import type { Advance } from './fixed-steps.js';
import { type Machine, startMachine } from '../numerics/webassembly.js';

/** The memory has a row of this many states for each species and coordinate, one for a check, and then the constants. */
export const LANES = 1000;

export interface VectorProgram {
  readonly code: readonly string[];
  readonly size: number;
  /** The coordinates that the rates depend on, for a cell that is on no grid. */
  readonly probe: readonly number[];
  /** Whether the step checks itself. */
  readonly checks?: boolean;
}

interface StepExports {
  /** Gives 1 if a state failed its check. */
  step(bytes: number, t: number): number;
}

/** All the steppers of a module share one instance, since a process can hold only so many memories. */
const stepMachines = /* @__PURE__ */ new WeakMap<VectorProgram, Machine<StepExports> | undefined>();

/** `advanceMany`, or nothing where WebAssembly cannot run. */
export function vectorSteps(
  program: VectorProgram,
  constants: readonly number[],
  h: number,
  substeps: number,
  positions?: readonly Float64Array[],
  handOver?: Handover,
): Advance | undefined {
  const { code, size, probe } = program;
  const failuresAt = LANES * (size + probe.length);
  const constantsAt = failuresAt + (program.checks ? LANES : 0);
  if (!stepMachines.has(program))
    stepMachines.set(program, startMachine(code, 8 * (constantsAt + constants.length)));
  const machine = stepMachines.get(program);
  if (!machine) return undefined;
  const { step } = machine.exports;
  const memory = new Float64Array(machine.buffer);
  const span = h / substeps;
  return (states, steps, t0 = 0) => {
    checkLength(states.length, size, true);
    const count = states.length / size;
    memory.set(constants, constantsAt);
    for (let first = 0; first < count; first += LANES) {
      const lanes = Math.min(LANES, count - first);
      for (let i = 0, at = first; i < size; i++, at += count)
        memory.set(states.subarray(at, at + lanes), i * LANES);
      for (let axis = 0, row = size * LANES; axis < probe.length; axis++, row += LANES) {
        if (positions) memory.set(positions[axis]!.subarray(first, first + lanes), row);
        else memory.fill(probe[axis]!, row, row + lanes);
      }
      // V8 swaps in optimised WebAssembly only between calls, so each call is one step.
      for (let tick = 0; tick < steps; tick++) {
        for (let sub = 0; sub < substeps; sub++) {
          const t = t0 + tick * h + sub * span;
          if (step(8 * lanes, t) === 0) continue;
          for (let lane = 0; lane < lanes; lane++)
            if (memory[failuresAt + lane] !== 0) handOver!(memory, lane, LANES, t, first + lane);
        }
      }
      for (let i = 0; i < size; i++)
        states.set(memory.subarray(i * LANES, i * LANES + lanes), i * count + first);
    }
  };
}
