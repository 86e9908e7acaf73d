/** A step of a field cannot be cut short, and costs more as it or a current grows. So a much harder one is first tried in shorter forms. */
import type { Setting } from '../data.js';

type Pace = Pick<Setting, 'h' | 'parameters'>;

/** In milliseconds. A trial that takes longer foretells a step of seconds. */
const LONGEST_TRIAL = 250;

/** Each trial is so many times as long as the one before. */
const GROWTH = 8;

/** Past this the module refuses the shortest trial itself. */
const MOST_TRIALS = 30;

/** What stands for zero when a value is compared with its former one. */
const SMALL = 1e-3;

const TOO_SLOW = 'A step of the field takes too long for a live page. Take a smaller one.';

/** The logarithm of how many times harder a step may have become. A parameter may count as a factor or as a divisor. */
function hardening(from: Pace, to: Pace): number {
  const changes = Object.entries(to.parameters).map(([name, value]) =>
    Math.abs(Math.log(Math.abs((value || SMALL) / (from.parameters[name] || SMALL)))),
  );
  return Math.log(to.h / from.h) + Math.max(0, ...changes);
}

/** Throws a RangeError if `work` took too long, for a trial or, with `isTrial` false, for a real step. */
export function timed(work: () => void, isTrial: boolean): void {
  const began = performance.now();
  work();
  if (performance.now() - began > LONGEST_TRIAL * (isTrial ? 1 : GROWTH))
    throw new RangeError(TOO_SLOW);
}

/** `known` is a pace that was quick enough. `stepAt` gives a step of some length, ready to be taken on a copy of the field. */
export function rehearse(known: Pace, wanted: Pace, stepAt: (h: number) => () => void): void {
  for (
    let trials = Math.min(MOST_TRIALS, Math.floor(hardening(known, wanted) / Math.log(GROWTH)));
    trials > 0;
    trials--
  )
    timed(stepAt(wanted.h / GROWTH ** trials), true);
}
