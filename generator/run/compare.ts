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
  /** The sum over species of the absolute error at the end. In a field it is that of the worst cell. */
  error: number | null;
  /** From this step and the one before it. */
  order: number | null;
  /** The least value of any unsigned species in any step. */
  minimum: number | null;
  stable: Guarantees['stable'] | null;
  threshold: number | null;
  /** The largest residual, for a finite element scheme. */
  residual: number | null;
  /** Multiplications' worth of arithmetic in the whole run. An iteration has no fixed cost, and nor has a field. */
  cost: number | null;
  seconds: number | null;
  status: 'ok' | 'negative' | 'overflow' | 'refused';
  detail?: string;
}

export interface Comparison {
  until: number;
  /** The final state of an adaptive run at a tight tolerance. For a field it is the mean over space. */
  reference: Record<string, number>;
  results: ComparisonRow[];
}

const REFERENCE_TOLERANCE = { point: 1e-12, field: 1e-8 };

const USUAL_SCHEMES = ['euler', 'rk2', 'rk4', 'pesn', 'hoang-ehrhardt', 'mprk22'];

export function compareSchemes(
  model: Model,
  { until, schemes, steps, options = {} }: CompareOptions,
): Comparison {
  if (model.space?.method === 'spectral')
    fail(
      'unsupported',
      'the spectral method takes no scheme, so there are none to compare',
      undefined,
      'use "method: finite-difference"',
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
  const reference = referenceOf(own, until);
  const cells = reference.length / names.length;
  const meanOf = (i: number): number =>
    reference.subarray(i * cells, (i + 1) * cells).reduce((a, b) => a + b) / cells;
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
    reference: Object.fromEntries(names.map((name, i) => [name, meanOf(i)])),
    results,
  };
}

function referenceOf(own: Plan, until: number): Float64Array {
  const { model } = own.system;
  const plan = planOf(configure(model, { scheme: model.space ? 'safe-rk4' : 'pesn' }), own);
  const tolerance = REFERENCE_TOLERANCE[model.space ? 'field' : 'point'];
  let last = new Float64Array(0);
  (model.space ? compilePlan(plan) : compileRun(plan)).stream(
    { until, every: until, tolerance },
    (_, state) => (last = state.slice()),
  );
  return last;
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
  reference: Float64Array,
): ComparisonRow {
  const signed = plan.system.model.species.map((species) => species.signed);
  const cells = reference.length / signed.length;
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
    if (!elements && cells === 1)
      row.cost = costOf(plan, module, stepper!, Math.ceil(until / step - 1e-9));
    const began = performance.now();
    const last = new Float64Array(reference.length);
    module.stream({ until, h: step, every: step }, (_, state) => {
      for (let i = 0, at = 0; i < signed.length; i++)
        for (const end = at + cells; at < end; at++) {
          if (!signed[i]) minimum = Math.min(minimum, state[at]!);
          last[at] = state[at]!;
        }
    });
    const gaps = reference.map((value, at) => Math.abs(last[at]! - value));
    row.error = signed.reduce(
      (total, _, i) =>
        total + gaps.subarray(i * cells, (i + 1) * cells).reduce((a, b) => Math.max(a, b)),
      0,
    );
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
