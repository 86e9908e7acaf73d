/** The pieces of a fit that can run side by side. Each depends on its request alone, so any thread gives the same answer. */
import type { CompiledSlopes } from '../../run/module.js';
import type { Task } from '../task.js';
import { descendPastCorners, type Minimum } from './descent.js';
import { Trials, Window } from './misfit.js';
import { profileEnd, type ProfileEnd, type ProfileRequest } from './profile.js';
import { Region } from './region.js';
import { searchFrom } from './start.js';

export const POLISHING = { tolerance: 1e-10, promise: 1e-12, mostTrials: 400 };

export type Job = { readonly mostSteps: number } & (
  | { readonly kind: 'start'; readonly index: number }
  | { readonly kind: 'polish'; readonly point: readonly number[] }
  | ({ readonly kind: 'profile' } & ProfileRequest)
);

/** A search that finds nothing gives the reason. */
export interface Answers {
  start: Minimum | string;
  polish: Minimum | string;
  profile: ProfileEnd;
}

export class Workshop {
  readonly trials: Trials;
  readonly region: Region;
  /** All the observations. */
  readonly window: Window;

  constructor(task: Task, module: CompiledSlopes) {
    this.trials = new Trials(task, module);
    this.region = new Region(task);
    this.window = new Window(task.series);
  }

  readonly answer = (job: Job): Answers[Job['kind']] => {
    const { trials, region, window } = this;
    const { mostSteps } = job;
    trials.failure = 'No start meets all the assumptions.';
    if (job.kind === 'profile') return profileEnd(trials, region, window, job, mostSteps);
    const found =
      job.kind === 'start'
        ? searchFrom(trials, region, window, job.index, mostSteps)
        : descendPastCorners(trials, region, window, job.point, { ...POLISHING, mostSteps });
    return found ?? trials.failure;
  };
}
