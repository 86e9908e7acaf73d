/**
 * Moves species by their fluxes, over any length of time. Each of Euler's steps takes less from a cell than it holds,
 * and every result is a mean of such steps, so no field goes negative.
 */
import type { Carrier } from '../field-problem.js';
import type { Mesh } from '../grid.js';
import { collapseWatch } from './collapse.js';
import { Fluxes } from './fluxes.js';
import { imageDiffuser } from './images.js';
import { type Lines, linesOf, type Motion, type Movement } from './movement.js';

/** The share of a cell that one of Euler's steps is planned to take, and the most that it may as the taxis changes. */
const OUTFLOW = { planned: 0.85, most: 0.95 };

/** The most of Euler's steps in one part, and in one call. Past `exact` of them, plain diffusion takes the exponential. */
const EULER_STEPS = { inPart: 3, most: 1e8, exact: 30 };

export class FluxCarrier implements Carrier {
  readonly carries: readonly boolean[];
  readonly paces = { diffusion: 0.5, drift: 0.5 };
  private readonly mesh: Mesh;
  private readonly movement: Movement;
  private readonly lines: readonly Lines[];
  /** For each species, along each axis. */
  private readonly fluxes: readonly (readonly Fluxes[])[];
  private readonly rates: Float64Array;
  private readonly before: Float64Array;
  private exact = { h: NaN, diffusers: new Map<number, ((field: Float64Array) => void)[]>() };

  constructor(mesh: Mesh, movement: Movement) {
    const lines = (this.lines = linesOf(mesh));
    const hasEdge = lines.some(({ isFixed }) => isFixed.includes(true));
    this.mesh = mesh;
    this.movement = movement;
    this.carries = movement.motions.map(
      ({ diffusion, velocity, taxis }) =>
        !!velocity || !!taxis || typeof diffusion !== 'number' || (hasEdge && diffusion > 0),
    );
    this.fluxes = movement.motions.map(({ diffusion, velocity, taxis }, i) =>
      lines
        .filter(({ axis }) => this.carries[i] && (diffusion !== 0 || taxis || velocity?.[axis]))
        .map((own) => new Fluxes(mesh, own, movement, i)),
    );
    this.rates = new Float64Array(movement.motions.length * mesh.cells);
    this.before = new Float64Array(this.rates.length);
  }

  readonly watch: NonNullable<Carrier['watch']> = (start) => {
    const { motions, names } = this.movement;
    const watches = motions.flatMap(({ taxis }, i) =>
      taxis ? collapseWatch(this.mesh, names[i]!, i, start) : [],
    );
    return (t, state) => watches.forEach((watch) => watch(t, state));
  };

  addRates(state: Float64Array, out: Float64Array, t: number): void {
    const { paces } = this;
    paces.diffusion = paces.drift = 0;
    for (const own of this.fluxes) {
      for (const each of own) each.addRates(state, out, t);
      paces.diffusion = Math.max(
        paces.diffusion,
        own.reduce((total, each) => total + each.spreading, 0),
      );
      paces.drift = Math.max(
        paces.drift,
        own.reduce((total, each) => total + each.drifting, 0),
      );
    }
  }

  /** Species that taxis links move together, and each of the others at its own pace. */
  move(state: Float64Array, t: number, h: number): void {
    const { motions } = this.movement;
    const carried = [...motions.keys()].filter((i) => this.carries[i]);
    const linked = carried.filter(
      (i) =>
        motions[i]!.taxis ??
        motions.some(({ taxis }) => taxis?.some(({ towards }) => towards === i)),
    );
    if (linked.length > 0) this.moveTogether(linked, state, t, h);
    for (const i of carried.filter((each) => !linked.includes(each))) {
      const diffusers = this.exactly(i, motions[i]!, h);
      if (diffusers.length === 0) this.moveTogether([i], state, t, h);
      for (const diffuse of diffusers) diffuse(this.fieldOf(state, i));
    }
  }

  /** There are none unless the species only diffuses, with constant coefficients, and far. */
  private exactly(
    i: number,
    { diffusion, edge, velocity }: Motion,
    h: number,
  ): ((field: Float64Array) => void)[] {
    if (velocity || typeof diffusion !== 'number' || typeof edge !== 'number') return [];
    const reaches = this.lines.map(({ spacing }) => (diffusion * h) / spacing ** 2);
    if (
      !(2 * reaches.reduce((a, b) => a + b) > EULER_STEPS.exact) ||
      !(edge >= 0 || this.movement.signed[i])
    )
      return [];
    if (this.exact.h !== h) this.exact = { h, diffusers: new Map() };
    const { diffusers } = this.exact;
    if (!diffusers.has(i)) {
      const made = this.lines.flatMap(
        (lines, axis) => imageDiffuser(lines, reaches[axis]!, edge) ?? [],
      );
      diffusers.set(i, made.length === reaches.length ? made : []);
    }
    return diffusers.get(i)!;
  }

  /** In parts, each by the method of order 2 that takes `steps + 1` of Euler's steps to go the length of `steps` (Ketcheson 2008). */
  private moveTogether(
    group: readonly number[],
    state: Float64Array,
    from: number,
    h: number,
  ): void {
    const { before, rates } = this;
    const { cells } = this.mesh;
    const mix = (source: Float64Array, ofState: number, ofSource: number): void => {
      for (const i of group)
        for (let at = i * cells; at < (i + 1) * cells; at++)
          state[at] = ofState * state[at]! + ofSource * source[at]!;
    };
    for (let left = h, feared = 0; left > 0;) {
      const t = from + (h - left);
      const pace = Math.max(feared, this.findRates(group, state, t));
      // A field that has overflowed is the run's to report.
      if (!(pace < Infinity)) return;
      const needed = Math.max(1, Math.ceil((left * pace) / OUTFLOW.planned));
      if (needed > EULER_STEPS.most)
        throw new RangeError(
          `Moving "${this.movement.names[group[0]!]}" for a time ${h} would need ${needed.toPrecision(1)} sub-steps. Take a smaller step or fewer points.`,
        );
      const steps = Math.min(needed, EULER_STEPS.inPart);
      const short = left / needed;
      for (const i of group) before.set(this.fieldOf(state, i), i * cells);
      feared = 0;
      for (let k = 0; k <= steps && feared === 0; k++) {
        const now = k === 0 ? 0 : this.findRates(group, state, t + k * short);
        if (now * short > OUTFLOW.most) feared = Math.min(now, 4 / short);
        else mix(rates, 1, short);
      }
      if (feared > 0) for (const i of group) state.set(this.fieldOf(before, i), i * cells);
      else {
        // The two weights add up to exactly one, so mass has no bias.
        const weight = steps / (steps + 1);
        mix(before, weight, 1 - weight);
        left = steps === needed ? 0 : left - steps * short;
      }
    }
  }

  /** Gives the most that leaves a cell, for each head. */
  private findRates(group: readonly number[], state: Float64Array, t: number): number {
    let pace = 0;
    for (const i of group) {
      this.fieldOf(this.rates, i).fill(0);
      let own = 0;
      for (const each of this.fluxes[i]!) {
        each.addRates(state, this.rates, t);
        own += each.spreading + each.drifting;
      }
      pace = Math.max(pace, own);
    }
    return pace;
  }

  private fieldOf(fields: Float64Array, i: number): Float64Array {
    return fields.subarray(i * this.mesh.cells, (i + 1) * this.mesh.cells);
  }
}
