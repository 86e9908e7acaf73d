/** A stepper for a model with events, tables or a past. It keeps the time, and knows where it left each state. */
import { checkLength } from '../stepping/arguments.js';
import type { PlainStepper, Resettable } from '../stepping/interface.js';
import { slackAt } from '../stepping/rows.js';
import { type Legs, takeLegs } from './cut-steps.js';

/** A caller's time may be off the stepper's by this share of a step, through rounding. */
const CLOCK_DRIFT = 1e-6;

/** One state on its way. */
class Lane {
  readonly legs: Legs;
  /** Where the last call left it. Before the first, `left` is missing. */
  private time = 0;
  private left: Float64Array | undefined = undefined;
  private readonly remembers: boolean;

  constructor(legs: Legs, remembers: boolean) {
    this.legs = legs;
    this.remembers = remembers;
  }

  hasStopped(): boolean {
    return this.left !== undefined && this.legs.timeline.hasStopped();
  }

  reset(t: number): void {
    this.time = t;
    this.left = undefined;
  }

  advance(y: Float64Array, steps: number, given: number = this.time): void {
    const { legs, left, time } = this;
    const { timeline, h } = legs;
    const goesOn =
      left !== undefined && Math.abs(given - time) <= CLOCK_DRIFT * h + slackAt(time, 0);
    const from = goesOn ? time : given;
    const isUntouched = goesOn && left.every((value, i) => Object.is(value, y[i]));
    if (!left) timeline.begin(from, y);
    else if (!this.remembers && !isUntouched) timeline.begin(from, y, from === 0);
    else if (!goesOn)
      throw new RangeError(
        `This stepper has a past that ends at t = ${time}, so it cannot go on from ${given}. Call reset() first.`,
      );
    else if (!isUntouched && !timeline.hasStopped()) timeline.jump(from, y, true);
    const until = (this.time = given + steps * h);
    const ticks = { at: (k: number) => (k < steps ? given + k * h : until) };
    if (!timeline.hasStopped()) takeLegs(legs, y, { from, until }, ticks);
    (this.left ??= y.slice()).set(y);
  }
}

/** A stepper `remembers` if its next step depends on more than the state and the time. `plain` is one without the timeline. */
export function timedStepper<Plain extends PlainStepper>(
  legsOf: () => Legs,
  size: number,
  remembers: boolean,
  plain: Plain,
): Plain & Resettable {
  const single = new Lane(legsOf(), remembers);
  const lanes: Lane[] = [];
  const state = new Float64Array(size);
  let origin = 0;
  const advance: PlainStepper['advance'] = (y, steps, t) => {
    checkLength(y.length, size, false);
    single.advance(y.length === size ? y : y.subarray(0, size), steps, t);
  };
  const stepper: PlainStepper & Resettable = {
    ...plain,
    step: (y, t) => advance(y, 1, t),
    advance,
    advanceMany(states, steps, t) {
      checkLength(states.length, size, true);
      const count = states.length / size;
      for (let j = 0; j < count; j++) {
        if (!lanes[j]) (lanes[j] = new Lane(legsOf(), remembers)).reset(origin);
        for (let i = 0; i < size; i++) state[i] = states[i * count + j]!;
        lanes[j]!.advance(state, steps, t);
        for (let i = 0; i < size; i++) states[i * count + j] = state[i]!;
      }
    },
    reset(t = 0) {
      origin = t;
      for (const lane of [single, ...lanes]) lane.reset(t);
    },
    get stopped() {
      return single.hasStopped();
    },
  };
  const get = (): number =>
    lanes.reduce((total, { legs }) => total + legs.solverSteps(), single.legs.solverSteps());
  if ('solverSteps' in plain)
    Object.defineProperty(stepper, 'solverSteps', { get, enumerable: true });
  return stepper as Plain & Resettable;
}
