/** The Jacobian `J` at the start of a step, and linear systems in `shift I - J`. */
import { factorise, substitute } from '../../numerics/lu.js';
import { scatter, type SparseLu } from '../../numerics/sparse-lu.js';
import { vectors } from '../../numerics/vectors.js';
import type { Problem } from '../problem.js';
import type { Step } from '../step.js';
import type { Switches } from '../switches/switches.js';

/**
 * The pivots of a model whose species only pass matter on are at least the shift. One that is under
 * this share of it would magnify rounding errors, so the dense factors with row exchanges take over.
 */
const LEAST_PIVOT = 1e-3;

/** The relative nudge for a slope by differences. */
const DIFFERENCE = 3e-8;

/** A dense matrix and its factors. Few runs need one. */
interface Dense {
  readonly jacobian: Float64Array;
  readonly matrix: Float64Array;
  readonly order: number[];
}

export class Linearisation {
  readonly drift: Float64Array;
  private readonly problem: Problem;
  private readonly step: Step;
  private readonly switches: Switches | undefined;
  private readonly lu: SparseLu;
  private readonly slopes: Float64Array;
  private readonly spare: Float64Array;
  private dense: Dense | undefined = undefined;
  private isDense = false;
  private version = -1;

  constructor(problem: Problem, step: Step, switches?: Switches) {
    this.problem = problem;
    this.step = step;
    this.switches = switches;
    this.lu = problem.sparseLu();
    this.slopes = new Float64Array(this.lu.pattern.rows.length);
    [this.drift, this.spare] = vectors(2, step.z.length) as [Float64Array, Float64Array];
  }

  /** False if a slope is infinite, for that would hold its species still and show no error. */
  prepare(shift: number): boolean {
    const { step, slopes, lu } = this;
    const isSliding = this.switches?.isSliding() ?? false;
    if (this.version !== step.version) {
      if (isSliding) this.difference();
      else this.differentiate();
      this.version = step.version;
    }
    const n = step.z.length;
    this.isDense = isSliding;
    if (!isSliding) {
      const { factors } = lu;
      lu.factorise(slopes, shift);
      for (let i = 0; i < n; i++) {
        const share = Math.abs(factors[i]!) * shift;
        if (!(share > 0 && share * LEAST_PIVOT < 1)) this.isDense = true;
      }
      if (!this.isDense) return true;
      scatter(slopes, this.lu.pattern, n, this.denseParts().jacobian);
    }
    if (!this.isFinite()) return false;
    this.exchangeRows(shift);
    return true;
  }

  /** Whether the last Jacobian had only finite entries. */
  isFinite(): boolean {
    return (this.switches?.isSliding() ? this.denseParts().jacobian : this.slopes).every(
      Number.isFinite,
    );
  }

  /** In place. */
  solve(x: Float64Array): void {
    if (!this.isDense) return this.lu.substitute(x);
    this.spare.set(x);
    substitute(this.dense!.matrix, this.dense!.order, this.spare, x);
  }

  private differentiate(): void {
    const { problem, slopes, drift } = this;
    const { coordinates, z, slope, t } = this.step;
    const y = coordinates.sampled(z);
    const held = this.switches?.withSides(y) ?? y;
    problem.slopes(held, slopes, t);
    problem.clock?.drift(held, drift, t);
    coordinates.convert(y, slope, this.lu.pattern, slopes, drift);
  }

  /** The rates along a switch have no formula, and couple species that the model does not. */
  private difference(): void {
    const { step, drift, spare } = this;
    const { coordinates, z, slope, next, t, h } = step;
    const { jacobian } = this.denseParts();
    const n = z.length;
    next.set(z);
    for (let j = 0; j < n; j++) {
      next[j]! += DIFFERENCE * (step.sizeOf(j) || h * Math.abs(slope[j]!));
      coordinates.rates(next, spare, t);
      const nudge = next[j]! - z[j]!;
      for (let i = 0; i < n; i++) jacobian[i * n + j] = nudge && (spare[i]! - slope[i]!) / nudge;
      next[j] = z[j]!;
    }
    const later = Math.min(t + DIFFERENCE * Math.max(h, Math.abs(t)), step.end);
    coordinates.rates(z, spare, later);
    for (let i = 0; i < n; i++) drift[i] = later > t ? (spare[i]! - slope[i]!) / (later - t) : 0;
  }

  private exchangeRows(shift: number): void {
    const { step, spare } = this;
    const { jacobian, matrix, order } = this.denseParts();
    const n = spare.length;
    for (let k = 0; k < matrix.length; k++) matrix[k] = -jacobian[k]!;
    for (let i = 0; i < n; i++) {
      matrix[i * n + i]! += shift;
      spare[i] = step.sizeOf(i) + Math.abs(step.h * step.slope[i]!) * 1e-8 + 1e-290;
    }
    factorise(matrix, order, spare);
  }

  private denseParts(): Dense {
    const size = this.spare.length ** 2;
    return (this.dense ??= {
      jacobian: new Float64Array(size),
      matrix: new Float64Array(size),
      order: [],
    });
  }
}
