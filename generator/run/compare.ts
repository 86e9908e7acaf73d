/** Schemes side by side on one model. */
import { fail } from '../model/diagnostic.js';
import { hasTimeline, type Model } from '../model/model.js';
import { configure, type Settings } from '../spec/settings.js';
import { stepCost } from '../schemes/auto.js';
import { GUARD_OPTIONS, optionsOf, schemeNamed } from '../schemes/catalogue.js';
import { type Plan, planOf } from '../schemes/plan.js';
import { compilePlan, compileRun } from './compile.js';
import { type CompiledModel, type Guarantees, isSolveError, type Stepper } from './module.js';

export interface CompareOptions {
  readonly until: number;
  readonly schemes?: readonly string[];
  readonly steps?: readonly number[];
  /** Each goes to the schemes that take it. */
  readonly options?: Settings['options'];
}

export interface ComparisonRow {
  scheme: string;
  step: number;
  /** The sum over species of the absolute error at the end. */
  error: number | null;
  /** From this step and the one before it. */
  order: number | null;
  /** The least value of any unsigned species in any step. */
  minimum: number | null;
  stable: Guarantees['stable'] | null;
  threshold: number | null;
  /** The largest residual, for a finite element scheme. */
  residual: number | null;
  /** Multiplications' worth of arithmetic in the whole run. An iteration has no fixed cost. */
  cost: number | null;
  seconds: number | null;
  status: 'ok' | 'negative' | 'overflow' | 'refused';
  detail?: string;
}

export interface Comparison {
  until: number;
  /** The final state by the adaptive solver at a tolerance of 1e-12. */
  reference: Record<string, number>;
  results: ComparisonRow[];
}

const USUAL_SCHEMES = ['euler', 'rk2', 'rk4', 'pesn', 'hoang-ehrhardt', 'mprk22'];

export function compareSchemes(
  model: Model,
  { until, schemes, steps, options = {} }: CompareOptions,
): Comparison {
  if (model.space)
    fail(
      'unsupported',
      'compare cannot run a spatial model',
      undefined,
      'remove "space" to compare schemes on its reaction',
    );
  const own = planOf(model);
  const { names } = own.system;
  const plans = (schemes ?? [...new Set([...USUAL_SCHEMES, own.scheme.name])]).map((scheme) => {
    const accepted: readonly string[] =
      scheme === 'auto' ? [...GUARD_OPTIONS, 'tolerance'] : optionsOf(schemeNamed(scheme));
    return planOf(
      configure(model, {
        scheme,
        options: Object.fromEntries(
          Object.entries(options).filter(([key]) => accepted.includes(key)),
        ),
      }),
      own,
    );
  });
  let reference: number[] = [];
  compileRun(planOf(configure(model, { scheme: 'pesn' }), own)).stream(
    { until, every: until, tolerance: 1e-12 },
    (_, state) => (reference = [...state]),
  );
  const sizes = steps ?? [10, 40, 160, 640].map((count) => until / count);

  const results = plans.flatMap((plan) => {
    const module = compilePlan(plan);
    const rows = sizes.map((step) => runOnce(plan, module, until, step, reference));
    return rows.map((row, k) => {
      const before = rows[k - 1];
      const order =
        before?.error && row.error
          ? Math.log(before.error / row.error) / Math.log(before.step / row.step)
          : NaN;
      return { ...row, order: Number.isFinite(order) ? order : null };
    });
  });
  return {
    until,
    reference: Object.fromEntries(names.map((name, i) => [name, reference[i]!])),
    results,
  };
}

/** A step of the adaptive solver is counted as one of its eighth-order pair, which is three of RK4's. */
function costOf(plan: Plan, module: CompiledModel, stepper: Stepper, steps: number): number {
  if (plan.program.check) stepper.advance(module.initialState(), steps);
  return (steps * stepper.substeps + 3 * (stepper.solverSteps ?? 0)) * stepCost(plan.program);
}

function runOnce(
  plan: Plan,
  module: CompiledModel,
  until: number,
  step: number,
  reference: readonly number[],
): ComparisonRow {
  const signed = plan.system.model.species.map((species) => species.signed);
  const row: ComparisonRow = {
    scheme: plan.scheme.name,
    step,
    error: null,
    order: null,
    minimum: null,
    stable: null,
    threshold: null,
    residual: null,
    cost: null,
    seconds: null,
    status: 'ok',
  };
  let minimum = Infinity;
  try {
    const { elements } = plan.method;
    const stepper = elements?.wholeInterval ? undefined : module.createStepper({ h: step });
    const guarantees = stepper?.guarantees ?? ({ stable: 'no', threshold: Infinity } as const);
    row.stable = guarantees.stable;
    row.threshold = Number.isFinite(guarantees.threshold) ? guarantees.threshold : null;
    if (!elements) row.cost = costOf(plan, module, stepper!, Math.ceil(until / step - 1e-9));
    const began = performance.now();
    const last = new Float64Array(reference.length);
    module.stream({ until, h: step }, (_, state) => {
      for (let i = 0; i < state.length; i++) if (!signed[i]) minimum = Math.min(minimum, state[i]!);
      for (let i = 0; i < state.length; i++) last[i] = state[i]!;
    });
    row.error = reference.reduce((total, value, i) => total + Math.abs(last[i]! - value), 0);
    row.seconds = (performance.now() - began) / 1000;
    if (elements && !hasTimeline(plan.system.model)) {
      // The residual swings through zero inside each element, so it is sampled between the nodes.
      module.stream({ until, h: step, every: step / 8 }, (_t, _state, residual) => {
        row.residual = Math.max(row.residual ?? 0, ...residual!.map(Math.abs));
      });
    }
    if (minimum < 0) row.status = 'negative';
  } catch (error) {
    if (!isSolveError(error) && !(error instanceof RangeError)) throw error;
    row.status = isSolveError(error) && error.reason === 'overflow' ? 'overflow' : 'refused';
    row.detail = error.message;
  }
  return { ...row, minimum: Number.isFinite(minimum) ? minimum : null };
}
