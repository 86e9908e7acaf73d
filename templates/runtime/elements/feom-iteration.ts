/**
 * Solving the finite element equations. Damped Newton iteration comes first. If that fails or has a
 * negative nodal value, their residual is minimised with each value bounded at zero, by a
 * primal-dual interior-point form of the Gauss-Newton method. No iterate of it leaves the orthant.
 */
import { BandedSolver } from '../numerics/banded.js';
import type { Problem } from '../adaptive/problem.js';
import type { FeomSystem } from './feom-system.js';
import { SolveError } from '../stepping/trajectory.js';

/** No value moves by more than this share of its species' peak in one iteration. */
const LONGEST_MOVE = 0.3;

/**
 * Deep troughs make the minimum a long, flat valley. It counts as reached once this many
 * iterations have not halved the squared residual.
 */
const PATIENCE = 20;

export class FeomIteration {
  private readonly problem: Problem;
  private readonly system: FeomSystem;
  private readonly nodes: Float64Array;
  private readonly solver: BandedSolver;
  /** The largest value of each species in the first guess. It is zero for one that is absent. */
  private readonly peak: number[];
  private readonly move: Float64Array;

  constructor(problem: Problem, system: FeomSystem, nodes: Float64Array) {
    this.problem = problem;
    this.system = system;
    this.nodes = nodes;
    this.solver = new BandedSolver(nodes.length, system.width);
    const peak = (this.peak = problem.names.map(() => 0));
    nodes.forEach(
      (value, at) => (peak[at % peak.length] = Math.max(peak[at % peak.length]!, Math.abs(value))),
    );
    this.move = new Float64Array(nodes.length);
  }

  run(timeOf: (node: number) => number): void {
    const { system, nodes, problem } = this;
    const n = problem.names.length;
    const guess = nodes.slice();
    if (this.newton() && nodes.every((value, at) => value >= 0 || problem.signed[at % n])) return;
    nodes.set(guess);
    if (this.minimise()) return;

    system.assemble(nodes, false);
    const { residual } = system;
    const worst = residual.reduce(
      (most, value, at) =>
        Number.isNaN(residual[most]) || Math.abs(value) <= Math.abs(residual[most]!) ? most : at,
      0,
    );
    throw new SolveError(
      'no-convergence',
      timeOf(Math.floor(worst / n)),
      problem.names[worst % n]!,
      `does not converge in the finite element iteration: its residual is ${residual[worst]!.toPrecision(2)}. Take a smaller step, or the galerkin scheme.`,
    );
  }

  private newton(): boolean {
    const { system, nodes, move } = this;
    for (
      let iteration = 0, before = Infinity, setbacks = 0;
      iteration < 40 && setbacks < 4;
      iteration++
    ) {
      if (!(system.assemble(nodes, true) < Infinity)) return false;
      const distance = this.findMove();
      const share = Math.min(1, LONGEST_MOVE / distance);
      for (let at = 0; at < nodes.length; at++) nodes[at]! += share * move[at]!;
      if (distance < 1e-9) return true;
      // Once the iteration is converging, a value this far below zero will not come back.
      if (
        distance < 1e-3 &&
        nodes.some(
          (value, at) =>
            value < -10 * distance * this.peak[at % this.peak.length]! && this.isBounded(at),
        )
      )
        return false;
      if (!(distance < before)) setbacks++;
      before = distance;
    }
    return false;
  }

  private minimise(): boolean {
    const { system, nodes, move, peak } = this;
    const bounded = Int32Array.from(nodes.keys()).filter((at) => this.isBounded(at));
    for (const at of bounded) nodes[at] = Math.max(nodes[at]!, 1e-12 * peak[at % peak.length]!);
    // Each bound has a multiplier, and their products with the values are steered toward `barrier`.
    const [multipliers, weights, sides] = [
      move.slice().fill(0),
      move.slice().fill(0),
      move.slice().fill(0),
    ];
    let merit = system.assemble(nodes, true);
    let barrier = (1e-4 * merit) / bounded.length;
    for (const at of bounded) multipliers[at] = barrier / nodes[at]!;
    const [trial, best] = [nodes.slice(), nodes.slice()];
    let lowest = merit;
    const history: number[] = [];

    for (let iteration = 0, damping = 1e-3; iteration < 400 && merit < Infinity; iteration++) {
      weights.fill(damping);
      for (const at of bounded) {
        weights[at] = Math.sqrt(multipliers[at]! / nodes[at]! + damping ** 2);
        sides[at] = barrier / (nodes[at]! * weights[at]!);
      }
      const distance = this.findMove(weights, sides);
      const share = Math.min(1, LONGEST_MOVE / distance);
      for (let at = 0; at < nodes.length; at++) trial[at] = nodes[at]! + share * move[at]!;
      for (const at of bounded) trial[at] = Math.max(trial[at]!, 0.01 * nodes[at]!);
      const next = system.assemble(trial, true);
      // The residual may rise for a while, which lets the iteration follow a curved valley.
      if (!(next < 2 * Math.max(merit, ...history.slice(-4)))) {
        damping = Math.max(4 * damping, 1e-12);
        system.assemble(nodes, true);
        continue;
      }
      let gap = 0;
      for (const at of bounded) {
        multipliers[at] = Math.max(
          (barrier - multipliers[at]! * move[at]!) / nodes[at]!,
          0.01 * multipliers[at]!,
        );
        gap += multipliers[at] * trial[at]!;
      }
      nodes.set(trial);
      history.push(merit);
      damping *= next < merit ? 0.25 : 2;
      merit = next;
      if (merit < 1e-26 * Math.max(...peak) ** 2 || (gap < 1e-3 * merit && distance < 1e-6))
        return true;
      if (merit < lowest) best.set(nodes);
      lowest = Math.min(lowest, merit);
      if (
        history.length > PATIENCE &&
        lowest > 0.5 * Math.min(...history.slice(0, -PATIENCE)) &&
        lowest < history[0]!
      ) {
        nodes.set(best);
        return true;
      }
      barrier = Math.max(
        Math.min((0.1 * gap) / bounded.length, barrier),
        (1e-5 * merit) / bounded.length,
      );
    }
    return false;
  }

  /** The initial state is fixed, and a species that starts absent and has no inflow stays so. */
  private isFixed(at: number): boolean {
    const n = this.peak.length;
    return at < n || (this.peak[at % n] === 0 && this.problem.closed[at % n]!);
  }

  private isBounded(at: number): boolean {
    return (
      !this.isFixed(at) &&
      !this.problem.signed[at % this.peak.length] &&
      this.peak[at % this.peak.length]! > 0
    );
  }

  /**
   * Solves the linearised equations, with `weights[at] · move[at] = sides[at]` beside them, by
   * least squares. Gives the longest move, as a share of its species' peak.
   */
  private findMove(weights?: Float64Array, sides?: Float64Array): number {
    const { system, solver, move, peak } = this;
    const { rows, residual, width } = system;
    const [n, size] = [peak.length, residual.length];
    const hasAbsent = peak.includes(0);
    const row = new Float64Array(width);
    solver.clear();
    for (let r = n, next = 0; r <= size; r++) {
      const first = r < size ? system.firstNode(Math.floor(r / n)) * n : size;
      for (; weights && next < first; next++) {
        row[0] = weights[next]!;
        solver.add(row, next, 1, sides![next]!);
      }
      let length = r < size ? Math.min(width, size - first) : 0;
      for (let j = 0; j < length; j++)
        row[j] = (hasAbsent || first === 0) && this.isFixed(first + j) ? 0 : rows[r * width + j]!;
      while (length > 0 && row[length - 1] === 0) length--;
      if (length > 0) solver.add(row, first, length, -residual[r]!);
    }
    solver.solve(move);
    let distance = 0;
    for (let at = 0; at < size; at++)
      distance = Math.max(distance, Math.abs(move[at]!) / (peak[at % n]! || 1));
    return distance;
  }
}
