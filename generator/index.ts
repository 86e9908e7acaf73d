/** The library. Each function takes a model from `loadModel` or `parseModel`, and optional settings. */
import { fail } from './model/diagnostic.js';
import type { Model } from './model/model.js';
import { configure, type Settings } from './spec/settings.js';
import type { Bifurcations, Varied } from '../templates/continuation/report.js';
import { bifurcationsOf } from './dynamics/bifurcate.js';
import { fitModel } from './fit/fit.js';
import type { Fit, FitOptions } from './fit/result.js';
import { findingsOf } from './report/findings.js';
import { type Analysis, analysisJson } from './report/json.js';
import { type CompareOptions, compareSchemes, type Comparison } from './run/compare.js';
import { compilePlan } from './run/compile.js';
import type { CompiledField, CompiledModel } from './run/module.js';
import { withAnySlopes } from './run/slopes.js';
import { filesOf } from './build/files.js';
import {
  type GeneratedFile,
  type Language,
  type RuntimeChoice,
  RUNTIMES,
} from './build/generated-file.js';
import { sharedFiles } from './build/shared-files.js';
import { planOf } from './schemes/plan.js';
import { runChecks, type Verification } from './verify/checks.js';

export type { Check } from '../templates/runtime/checks/subject.js';
export { type Diagnostic, SpecError } from './model/diagnostic.js';
export type { Imported } from './import/convert.js';
export { importModel, loadModel } from './import/load.js';
export { parseModel } from './spec/load.js';
export type { Guarantees, Solution, SolveOptions, Stepper } from './run/module.js';
export type {
  Analysis,
  Bifurcations,
  CompareOptions,
  Comparison,
  CompiledField,
  CompiledModel,
  Fit,
  FitOptions,
  GeneratedFile,
  Model,
  Settings,
  Verification,
};

/** The Jacobian, equilibria, stability and thresholds, as `analyze --json` prints them. */
export function analyze(model: Model, settings?: Settings): Analysis {
  return analysisJson(findingsOf(planOf(configure(model, settings))));
}

/** The branches of equilibria and cycles in one parameter, as `bifurcate --json` prints them. */
export function bifurcate(
  model: Model,
  { vary, ...settings }: Settings & { readonly vary: Varied },
): Bifurcations {
  return bifurcationsOf(planOf(configure(model, settings)), vary);
}

/** Parameters and initial values from data, as `fit --json` prints them. */
export async function fit(model: Model, options: Settings & FitOptions): Promise<Fit> {
  return (await fitModel(planOf(configure(model, options)).system, options)).fit;
}

/** The module and its tests, with paths relative to the output folder. Nothing is written. */
export async function generate(
  model: Model,
  settings: Settings & { readonly lang?: Language; readonly runtime?: RuntimeChoice } = {},
): Promise<GeneratedFile[]> {
  const { lang = 'ts', runtime = 'inline' } = settings;
  if (lang !== 'ts' && lang !== 'js')
    fail('usage', `"${String(lang)}" is not a language`, undefined, 'choose ts or js');
  if (!RUNTIMES.includes(runtime))
    fail(
      'usage',
      `"${String(runtime)}" is not a place for the runtime`,
      undefined,
      'choose inline or shared',
    );
  const files = await filesOf(planOf(configure(model, settings)), { form: lang, runtime });
  return runtime === 'shared' ? [...files, ...sharedFiles(lang)] : files;
}

/** The generated module, in memory. For a model with `space`, call `compile<CompiledField>`. */
export function compile<Module extends CompiledModel | CompiledField = CompiledModel>(
  model: Model,
  settings?: Settings,
): Module {
  const plan = planOf(configure(model, settings));
  const module = compilePlan(plan);
  const { space, slopes } = plan.system.model;
  return (space || slopes ? module : withAnySlopes(plan.system, module)) as Module;
}

/** Runs the checks of the generated tests on the generated module. */
export function verify(model: Model, settings?: Settings): Verification {
  const plan = planOf(configure(model, settings));
  return runChecks(plan, compilePlan(plan));
}

/** Error, order, minimum, stability and cost for several schemes and steps. */
export function compare(
  model: Model,
  settings: CompareOptions & Omit<Settings, 'options'>,
): Comparison {
  return compareSchemes(configure(model, { ...settings, options: undefined }), settings);
}
