/**
 * The continuous Galerkin method, one element at a time. The derivative is a sum of Legendre
 * polynomials, and its residual is orthogonal to each of them. That gives order `2 p` at the nodes.
 */
import { checkLength } from '../stepping/arguments.js';
import { Coordinates } from '../adaptive/coordinates.js';
import type { Problem } from '../adaptive/problem.js';
import { type Element, type ElementOptions, elementRows } from './elements.js';
import type { Advance } from '../stepping/fixed-steps.js';
import { factorise, substitute } from '../numerics/lu.js';
import { tabulate } from '../numerics/matrix.js';
import { gaussRule, legendreAt } from '../numerics/quadrature.js';
import type { Pattern } from '../numerics/sparse-lu.js';
import { vectors } from '../numerics/vectors.js';
import { SolveError, type Visitor } from '../stepping/trajectory.js';

export interface GalerkinOptions {
  readonly degree: number;
  /** Whether species without an inflow are solved for as logarithms. */
  readonly logarithmic: boolean;
}

/** The basis of the derivative at `tau`, and its integrals from zero. */
function galerkinBasis(degree: number, tau: number): { slopes: number[]; values: number[] } {
  const P = legendreAt(degree, tau);
  return {
    slopes: P.slice(0, degree),
    values: tabulate(degree, (k) => (k === 0 ? tau : (P[k + 1]! - P[k - 1]!) / (4 * k + 2))),
  };
}

class GalerkinStep {
  private readonly problem: Problem;
  private readonly options: GalerkinOptions;
  private readonly coordinates: Coordinates;
  private readonly points: { node: number; tests: number[]; values: number[] }[];
  /** Every entry of the Jacobian, row by row. */
  private readonly entries: Pattern;
  private readonly n: number;
  /** The state at the start of the element, and the Legendre coefficients of its change, by degree. */
  private readonly z: Float64Array;
  private readonly c: Float64Array;
  private readonly residual: Float64Array;
  private readonly correction: Float64Array;
  private readonly trial: Float64Array;
  private readonly scale: Float64Array;
  private readonly known: Float64Array;
  private readonly spare: Float64Array;
  private readonly matrix: Float64Array;
  private readonly scratch: Float64Array[];
  private readonly order: number[] = [];
  private h = 0;

  constructor(problem: Problem, options: GalerkinOptions) {
    const { degree } = options;
    const n = (this.n = problem.names.length);
    this.problem = problem;
    this.options = options;
    this.z = new Float64Array(n);
    // The polynomial may dip below zero, so every variable counts as signed.
    this.coordinates = new Coordinates(
      { closed: problem.closed, signed: problem.signed.map(() => true) },
      problem.rates,
    );
    this.entries = {
      rows: tabulate(n * n, (at) => Math.floor(at / n)),
      columns: tabulate(n * n, (at) => at % n),
    };
    this.points = gaussRule(degree + 2).map(({ node, weight }) => {
      const { slopes, values } = galerkinBasis(degree, node);
      return { node, values, tests: slopes.map((value, k) => (2 * k + 1) * weight * value) };
    });
    const arrays = vectors(7, n * degree);
    this.c = arrays[0]!;
    this.residual = arrays[1]!;
    this.correction = arrays[2]!;
    this.trial = arrays[3]!;
    this.scale = arrays[4]!;
    this.known = arrays[5]!;
    this.spare = arrays[6]!;
    this.matrix = new Float64Array((n * degree) ** 2);
    this.scratch = [...vectors(3, n), new Float64Array(n * n)];
  }

  /** Replaces `state` by the state after one element. */
  step(state: Float64Array, t: number, h: number): void {
    const { z, c, known, coordinates, problem, n } = this;
    this.h = h;
    for (let i = 0; i < n; i++) z[i] = state[i]!;
    if (this.options.logarithmic) coordinates.takeLogarithms(z);
    // If Newton's method fails, the solution is followed out from a shorter element.
    known.fill(0);
    for (let reached = 0, stride = 1, tries = 0; reached < 1; tries++) {
      const share = Math.min(1, reached + stride);
      c.set(known);
      const hasConverged = this.newton(t, share * h);
      if (hasConverged) known.set(c);
      reached = hasConverged ? share : reached;
      stride *= hasConverged ? 3 : 0.125;
      if (reached < 1 && (tries > 200 || stride < 1e-4 * reached || stride < 1e-20)) this.giveUp(t);
    }
    for (let i = 0; i < n; i++) {
      const value = coordinates.logarithmic[i] ? Math.exp(z[i]! + c[i]!) : z[i]! + c[i]!;
      if (!Number.isFinite(value))
        throw new SolveError(
          'overflow',
          t + h,
          problem.names[i]!,
          'is no longer finite: overflow.',
        );
      const dies =
        !problem.signed[i] && value > 0 && value < Math.min(problem.extinctBelow ?? 0, state[i]!);
      state[i] = dies ? 0 : value;
    }
  }

  /** The last element. */
  readonly element: Element = (theta, state, slope) => {
    const { slopes, values } = galerkinBasis(this.options.degree, theta);
    this.combine(this.c, values, state);
    for (let i = 0; i < this.n; i++) {
      const rate =
        slopes.reduce((total, value, k) => total + value * this.c[k * this.n + i]!, 0) / this.h;
      state[i] = this.coordinates.density(state, i);
      slope[i] = this.coordinates.logarithmic[i] ? rate * state[i]! : rate;
    }
  };

  private combine(c: Float64Array, values: readonly number[], out: Float64Array): void {
    const { n, z } = this;
    for (let i = 0; i < n; i++) {
      let change = 0;
      for (let k = 0; k < values.length; k++) change += values[k]! * c[k * n + i]!;
      out[i] = z[i]! + change;
    }
  }

  /** Fills the residual at `c`, and Newton's matrix if it is asked for. */
  private assemble(c: Float64Array, t: number, h: number, withMatrix: boolean): void {
    const { n, residual, matrix, coordinates } = this;
    const [u, f, drift, J] = this.scratch as [
      Float64Array,
      Float64Array,
      Float64Array,
      Float64Array,
    ];
    const size = c.length;
    residual.set(c);
    if (withMatrix)
      for (let at = 0; at < size * size; at++) matrix[at] = at % (size + 1) === 0 ? 1 : 0;
    for (const { node, tests, values } of this.points) {
      this.combine(c, values, u);
      coordinates.rates(u, f, t + node * h);
      if (withMatrix) {
        const densities = coordinates.sampled(u);
        this.problem.jacobian(densities, J, t + node * h);
        coordinates.convert(densities, f, this.entries, J, drift);
      }
      for (let row = 0; row < size; row++) {
        const i = row % n;
        const test = h * tests[(row - i) / n]!;
        residual[row]! -= test * f[i]!;
        for (let k = 0; withMatrix && k < values.length; k++) {
          for (let j = 0; j < n; j++)
            matrix[row * size + k * n + j]! -= test * values[k]! * J[i * n + j]!;
        }
      }
    }
  }

  /** Solves for the correction to the residual, and gives its size relative to each species. */
  private correct(out: Float64Array): number {
    substitute(this.matrix, this.order, this.residual, out);
    let size = 0;
    for (let at = 0; at < out.length; at++)
      size = Math.max(size, Math.abs(out[at]!) / this.scale[at]!);
    return size;
  }

  /** Newton's method, damped until the next correction is smaller than this one. */
  private newton(t: number, h: number): boolean {
    const { c, z, n, correction, trial, scale, coordinates } = this;
    for (let iteration = 0; iteration < 40; iteration++) {
      this.assemble(c, t, h, true);
      let peak = 0;
      for (let i = 0; i < n; i++)
        peak = Math.max(peak, Math.abs(coordinates.density(z, i)), Math.abs(c[i]!));
      for (let at = 0; at < c.length; at++) {
        const i = at % n;
        scale[at] = coordinates.logarithmic[i]
          ? 1 + Math.abs(z[i]! + c[i]!) / 100
          : Math.abs(z[i]!) + Math.abs(c[i]!) || peak || 1;
      }
      factorise(this.matrix, this.order, scale);
      const size = this.correct(correction);
      for (let damping = 1; ; damping /= 4) {
        if (!(size < Infinity) || damping < 1e-3) return false;
        for (let at = 0; at < c.length; at++) trial[at] = c[at]! - damping * correction[at]!;
        if (size < 1e-10) break;
        this.assemble(trial, t, h, false);
        if (this.correct(this.spare) < size) break;
      }
      c.set(trial);
      if (size < 1e-10) return true;
    }
    return false;
  }

  private giveUp(t: number): never {
    const { c, residual, n, h } = this;
    c.set(this.known);
    this.assemble(c, t, h, false);
    const sizes = [...residual].map((value) => (Number.isNaN(value) ? Infinity : Math.abs(value)));
    const worst = sizes.indexOf(Math.max(...sizes));
    throw new SolveError(
      'no-convergence',
      t,
      this.problem.names[worst % n]!,
      `does not converge in Newton's method: its residual is ${(residual[worst]! / h).toPrecision(2)}. Take a smaller step, or solve adaptively by giving none.`,
    );
  }
}

export function galerkinAdvance(problem: Problem, options: GalerkinOptions, h: number): Advance {
  const method = new GalerkinStep(problem, options);
  return (state, steps, t = 0) => {
    checkLength(state.length, problem.names.length, false);
    for (let k = 0; k < steps; k++) method.step(state, t + k * h, h);
  };
}

export function galerkinRun(
  problem: Problem,
  method: GalerkinOptions,
  state: Float64Array,
  options: ElementOptions,
  visit: Visitor,
): void {
  const galerkin = new GalerkinStep(problem, method);
  const elementAt = (_: number, from: number, to: number): Element => {
    galerkin.step(
      state,
      from,
      Math.abs(to - from - options.h) < 1e-12 * Math.abs(to) ? options.h : to - from,
    );
    return (theta, out, slope) => {
      galerkin.element(theta, out, slope);
      if (theta > 1 - 1e-12) out.set(state);
    };
  };
  elementRows(problem, state.slice(), options, elementAt, visit);
}
