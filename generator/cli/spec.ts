/** A spec named on the command line, with its flags applied. */
import { loadModel } from '../import/load.js';
import { fail } from '../model/diagnostic.js';
import type { Model } from '../model/model.js';
import { configure } from '../spec/settings.js';
import { type Plan, planOf } from '../schemes/plan.js';
import { modelWarnings, planWarnings, stepWarnings } from '../schemes/warnings.js';
import { type ModelFlags, type RunFlags, settingsOf } from './flags.js';
import { note, warn } from './terminal.js';

/** The notes on an imported file go to standard error. */
export function modelFrom(spec: string): Model {
  return loadModel(spec, { onNote: (text) => note(`${spec}: ${text}`) });
}

export function planFrom(spec: string, flags: ModelFlags): Plan {
  const plan = planOf(configure(modelFrom(spec), settingsOf(flags)));
  warn(planWarnings(plan).map((warning) => `${spec}: ${warning}`));
  return plan;
}

/** For a command that takes fixed steps of the scheme with `--step`, and is adaptive without. */
export function runPlanFrom(spec: string, flags: RunFlags): Plan {
  const { scheme, step } = flags;
  const plan = planOf(configure(modelFrom(spec), settingsOf(flags)));
  // Finite differences take the scheme's steps even when their length is adaptive.
  const usesScheme = step !== undefined || plan.system.model.space?.method === 'finite-difference';
  warn((usesScheme ? planWarnings : modelWarnings)(plan).map((warning) => `${spec}: ${warning}`));
  if (step !== undefined) warn(stepWarnings(plan, step));
  else if (scheme !== undefined && !['auto', 'dopri5'].includes(scheme.toLowerCase())) {
    fail(
      'usage',
      `--scheme ${scheme} needs --step`,
      undefined,
      'add --step, or leave out --scheme for the adaptive solver',
    );
  }
  return plan;
}
