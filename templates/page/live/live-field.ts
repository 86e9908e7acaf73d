/** A spatial model's fields, stepped a little at a time. */
import type { GridAxis } from '../../runtime/space/grid.js';
import { isWithin } from '../../runtime/stability/field.js';
import type { FieldModule, PageStepper, Setting } from '../data.js';
import { rehearse, timed } from './rehearsal.js';
import { MOST_WORK, refusalOf } from './runs.js';
import { numberLabel } from '../drawing/ticks.js';

const MOST_CELLS = 200 * 200;
const MOST_ALONG_AN_AXIS = 2048;

/** The spec's own grid, or one of the same shape that is coarse enough to step between frames. */
export function livePoints(axes: readonly GridAxis[]): number[] {
  const points = axes.map((axis) => Math.min(axis.points, MOST_ALONG_AN_AXIS));
  const excess = points.reduce((cells, count) => cells * count, 1) / MOST_CELLS;
  return points.map((count) => Math.max(2, Math.round(count / Math.sqrt(Math.max(1, excess)))));
}

export interface Dab {
  readonly species: number;
  /** Shares of each axis. */
  readonly centre: readonly number[];
  readonly radii: readonly number[];
  /** What the species is raised to, or zero to take it away. */
  readonly level: number;
  /** No cell is moved out of the region with these edges. */
  readonly edges: readonly (readonly number[])[];
}

export class LiveField {
  t = 0;
  /** Why it cannot go on, until the setting changes or it is restarted. */
  trouble?: string;
  readonly cells: number;
  private state?: Float64Array;
  private stepper?: PageStepper;
  private setting?: Setting;
  private readonly module: FieldModule;
  private readonly points: readonly number[];
  private readonly cost: number;

  /** `cost` is that of one step in one cell. `quick` is a setting whose steps are known to be affordable. */
  constructor(
    module: FieldModule,
    points: readonly number[],
    cost: number,
    private quick: Setting,
  ) {
    this.module = module;
    this.points = points;
    this.cost = cost;
    this.cells = points.reduce((cells, count) => cells * count, 1);
  }

  /** The fields carry on from where they are, under the new values. */
  adopt(setting: Setting): void {
    const keyOf = (of?: Setting): string => JSON.stringify([of?.h, of?.parameters]);
    const isNew = keyOf(setting) !== keyOf(this.setting);
    this.setting = setting;
    if (!isNew) return;
    [this.stepper, this.trouble] = [undefined, undefined];
    if (this.t === 0 || !this.state?.every(Number.isFinite)) this.restart();
  }

  restart(): void {
    [this.t, this.trouble] = [0, undefined];
    this.guarded(
      () => (this.state = this.module.initialState(this.setting!.parameters, this.points)),
    );
  }

  fieldOf(species: number): Float64Array {
    const { state = new Float64Array(0), cells } = this;
    return state.subarray(species * cells, (species + 1) * cells);
  }

  /** One touch of the brush, which is full at its centre and fades to its rim. */
  dab({ species, centre, radii, level, edges }: Dab): void {
    const { state, points, cells } = this;
    const values = this.fieldOf(species);
    values.forEach((value, cell) => {
      const indices = [cell % points[0]!, Math.floor(cell / points[0]!)];
      // The brush is never so fine that it falls between the cells.
      const offsets = points.map(
        (count, k) => (indices[k]! + 0.5 - centre[k]! * count) / Math.max(1, radii[k]! * count),
      );
      const weight = Math.max(0, 1 - Math.hypot(...offsets) ** 2) ** 2;
      if (weight === 0 || (level > 0 && value > level)) return;
      values[cell] = (1 - weight) * value + weight * level;
      const here = Array.from(
        { length: state!.length / cells },
        (_, i) => state![i * cells + cell]!,
      );
      if (!edges.every((edge) => isWithin(edge, here))) values[cell] = value;
    });
  }

  /** Takes whole steps toward the time `goal`, for as long as `mayGoOn`. */
  advance(goal: number, mayGoOn: () => boolean): void {
    const { state, points } = this;
    if (!state || this.trouble) return;
    const { h, parameters } = this.setting!;
    this.guarded(() => {
      const isNew = !this.stepper;
      const stepper = this.stepper ?? this.module.createStepper({ h, parameters, points });
      if (stepper.substeps > 1 && stepper.substeps * this.cost * this.cells > 10 * MOST_WORK)
        throw new RangeError(
          `A step of the field needs ${numberLabel(stepper.substeps, 2)} sub-steps in each cell, too many for a live page. Take a smaller one.`,
        );
      if (isNew)
        rehearse(this.quick, this.setting!, (shorter) => {
          const trial = this.module.createStepper({ h: shorter, parameters, points });
          return () => trial.advance(state.slice(), 1, this.t);
        });
      this.stepper = stepper;
      for (; this.t + h <= goal && mayGoOn(); this.t += h) {
        timed(() => stepper.advance(state, 1, this.t), false);
        this.quick = this.setting!;
      }
      if (!state.every(Number.isFinite))
        throw new RangeError(`The field overflowed by t = ${numberLabel(this.t, 3)}.`);
    });
  }

  private guarded(work: () => unknown): void {
    try {
      work();
    } catch (error) {
      this.trouble = refusalOf(error);
    }
  }
}
