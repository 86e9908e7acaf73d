/** A long stretch of a reference solution, through switches and pulses, to judge whole runs by. */
import type { Course, Unless } from '../../templates/runtime/checks/subject.js';
import { largest, tabulate } from '../../templates/runtime/numerics/matrix.js';
import { Phases } from '../../templates/runtime/adaptive/phases.js';
import { evaluate } from '../algebra/evaluate.js';
import { TIME_NAME } from '../algebra/expression.js';
import { phasesOf } from '../analysis/phases.js';
import { probePosition } from '../analysis/space.js';
import { hasTimeline, parameterValues } from '../model/model.js';
import type { Plan } from '../schemes/plan.js';
import { extrapolate, type Reference, rounded } from './reference.js';
import { paceAt } from './scales.js';
import { switchReader } from './stretch.js';
import { withTables } from './timed/table-values.js';
import { hasInstantCondition, TimedRun } from './timed/timed-run.js';

type State = readonly number[];

/** Rows are about one of the model's time scales apart. A large model gets fewer. */
const ROWS = { most: 64, fewest: 8, timesSpecies: 640 };

/** The size of the formulas times their evaluations, and the evaluations that any model may have. A `timed` one needs more. */
const WORK = { total: 1e6, fewestEvaluations: 1000, timed: 2 };

const DIGITS = 9;

/** A species under this share of the largest is judged by that share. */
const TRACE = 1e-12;

/** The course ends where a relative `nudge` of its start has grown this much, as it does in chaos. */
const SENSITIVITY = { nudge: 1e-6, growth: 100 };

/** A switch is closed in on by halves, and crossed by a step of Euler's this short, as a share of a row. */
const SHORTEST_PIECE = 2 ** -30;

export function courseOf(
  plan: Plan,
  reference: Reference,
  typical: State,
  timeSpan: number,
): Unless<Course> {
  const { species } = plan.system.model;
  const wanted = Math.max(ROWS.fewest, Math.min(ROWS.most, ROWS.timesSpecies / species.length));
  if (hasInstantCondition(plan.system))
    return 'A condition with == or != holds for an instant, which the reference cannot see.';
  const follower = new Follower(plan, reference);
  const isLarge = species.length > ROWS.timesSpecies / 4;
  // The spec's own start comes first. It may be at rest, or lead nowhere that can be followed.
  for (const start of [species.map(({ initial }) => initial), typical]) {
    const scale = 1 / paceAt(reference, start);
    const isTimed = timeSpan > 0;
    if (!isTimed && !moves(reference, start, scale)) continue;
    const reach = timeSpan / ROWS.most;
    const first = scale < Infinity ? Math.min(Math.max(scale, reach), 4 * scale) : reach || 1;
    // Faster time scales may appear later, as in a stiff model.
    for (let tries = 0, interval = intervalNear(plan, first); tries < 5 && interval > 0; tries++) {
      const course = follower.course(start, interval, Math.floor(wanted));
      if (course.states.length > ROWS.fewest)
        return (tries === 0 && !isLarge && follower.longer(course)) || course;
      interval = intervalNear(plan, interval / 16);
    }
  }
  return 'No solution could be followed for long enough from near the initial state.';
}

/** A spatial model's checks are of one cell, which has no timeline. */
export const isTimedCell = ({ system: { model } }: Plan): boolean =>
  hasTimeline(model) && !model.space;

/** With a timeline it is no round number, so that no row falls on an event. */
function intervalNear(plan: Plan, interval: number): number {
  return isTimedCell(plan) ? rounded(rounded(interval, 2) * 1.00731, 7) : rounded(interval, 2);
}

/** How often the reference may evaluate the rates for one run. */
export function allowanceOf(plan: Plan): number {
  const size = plan.system.model.species.reduce((total, { rate }) => total + rate.value.size, 0);
  return (
    Math.max(WORK.fewestEvaluations, WORK.total / Math.max(size, 50)) *
    (isTimedCell(plan) ? WORK.timed : 1)
  );
}

function moves(reference: Reference, state: State, scale: number): boolean {
  return reference
    .rates(state, 0)
    .some((rate, i) => Math.abs(rate * scale) > 1e-3 * Math.abs(state[i]!));
}

class Follower {
  private readonly sidesAt: (state: State, t: number) => string;
  private readonly phases: Phases;
  private readonly allowance: number;
  private evaluations = 0;

  constructor(
    private readonly plan: Plan,
    private readonly reference: Reference,
  ) {
    const { system } = plan;
    const read = switchReader(plan);
    this.sidesAt = (state, t) => read({ state }, t);
    const formulas = system.autonomous ? [] : phasesOf(system, true);
    const values = withTables(
      system.model,
      new Map([...parameterValues(system.model), ...probePosition(system.model)]),
    );
    this.phases = new Phases({
      count: formulas.length,
      phases: (_, out, t) => out.set(formulas.map((e) => evaluate(e, values.set(TIME_NAME, t)))),
    });
    this.allowance = allowanceOf(plan);
  }

  /** As many of `rows` as can be afforded, and as do not depend too finely on the start. */
  course(start: State, interval: number, rows: number): Course {
    const states = this.follow(start, interval, rows);
    const nudged = start.map((value, i) => value * (1 + SENSITIVITY.nudge * Math.cos(1 + 2 * i)));
    const others =
      states.length > ROWS.fewest ? this.follow(nudged, interval, states.length - 1) : [];
    const peaks = start.map(() => 0);
    let length = 0;
    for (const [row, other] of others.entries()) {
      const state = states[row]!;
      const limit = SENSITIVITY.nudge * SENSITIVITY.growth;
      const sizes = state.map((value, i) => Math.max(peaks[i]!, Math.abs(value)));
      if (state.some((value, i) => Math.abs(other[i]! - value) > limit * sizes[i]!)) break;
      sizes.forEach((size, i) => (peaks[i] = size));
      length++;
    }
    const overall = largest(peaks) || 1;
    return {
      interval,
      states: tabulate(length, (row) =>
        states[row]!.map((value) => rounded(value, row ? DIGITS : 17)),
      ),
      peaks: peaks.map((peak) => rounded(Math.max(peak, TRACE * overall), 3)),
      precision: 10 ** (1 - DIGITS),
    };
  }

  /** The same number of rows further apart, where the start was a brief, fast phase. */
  longer({ states, interval }: Course): Course | undefined {
    const end = states.at(-1)!;
    const scale = 1 / paceAt(this.reference, end);
    if (!(scale > 4 * interval && moves(this.reference, end, scale))) return undefined;
    const course = this.course(
      states[0]!,
      intervalNear(this.plan, Math.min(scale, 32 * interval)),
      states.length - 1,
    );
    return course.states.length > states.length / 2 ? course : undefined;
  }

  private follow(start: State, interval: number, rows: number): State[] {
    const { species, extinctBelow = 0 } = this.plan.system.model;
    const timed =
      isTimedCell(this.plan) &&
      new TimedRun(this.plan.system, start, this.allowance).rows(interval, rows);
    const states = [start];
    this.evaluations = 0;
    this.phases.reset();
    while (states.length <= rows) {
      const before = states.at(-1)!;
      const state = timed
        ? timed[states.length]
        : this.across(before, (states.length - 1) * interval, interval);
      // The reference knows nothing of extinction.
      const nearsExtinction = (value: number, i: number): boolean =>
        extinctBelow > 0 && !species[i]!.signed && value < before[i]! && value < 4 * extinctBelow;
      if (!state || state.some(nearsExtinction)) break;
      // A stock that runs out ends a last step of Euler's under zero, where no stepper can start.
      states.push(state.map((value, i) => (species[i]!.signed || value > 0 ? value : 0)));
    }
    return states;
  }

  private across(start: State, from: number, interval: number): State | undefined {
    // A row that takes this much of the whole allowance would leave too little for the fewest rows.
    const limit = Math.min(this.allowance, this.evaluations + this.allowance / 4);
    const until = from + interval;
    let state = start;
    for (let t = from, piece = interval; t < until;) {
      if (this.evaluations > limit || !(largest(state) < 1e100)) return undefined;
      const change = this.phases.next(t, Math.min(t + piece, until));
      const end = change ? change[0] : Math.min(t + piece, until);
      const accuracy = { relative: 10 ** -(DIGITS + 1), floor: TRACE * largest(state) };
      const sides = this.sidesAt(state, t);
      let crosses = false;
      const rates: Reference['rates'] = (point, time) => {
        this.evaluations++;
        crosses ||= this.sidesAt(point, time) !== sides;
        return this.reference.rates(point, time);
      };
      let next = extrapolate({ rates }, state, t, end - t, accuracy);
      if (!next || crosses || this.sidesAt(next, end) !== sides) {
        if (end - t > SHORTEST_PIECE * interval) {
          piece = (end - t) / 2;
          continue;
        }
        const slopes = rates(state, t);
        next = state.map((value, i) => value + (end - t) * slopes[i]!);
        piece = interval / 32;
      }
      [state, t] = [next, change ? change[1] : end];
      piece *= 2;
    }
    return state;
  }
}
