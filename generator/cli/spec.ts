/** A spec named on the command line, with its flags applied. */
import { loadModel } from './import.js';
import { configure } from '../model/settings.js';
import { type Plan, planOf } from '../schemes/plan.js';
import { planWarnings } from '../schemes/warnings.js';
import { type ModelFlags, settingsOf } from './flags.js';
import { warn } from './terminal.js';

export function planFrom(spec: string, flags: ModelFlags): Plan {
  const plan = planOf(configure(loadModel(spec), settingsOf(flags)));
  warn(planWarnings(plan).map((warning) => `${spec}: ${warning}`));
  return plan;
}
