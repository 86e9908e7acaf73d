/** Pictures of fields: heat maps, space-time plots, and the frames of an animation. */
import * as Plot from '@observablehq/plot';
import type { Axis } from '../model/space.js';
import { brief } from '../schemes/warnings.js';
import { type Chart, PALETTE, type Panel } from './chart.js';

export interface Frame {
  readonly t: number;
  readonly fields: readonly Float32Array[];
}

export interface Animation {
  readonly frames: readonly Frame[];
  readonly ranges: readonly (readonly [number, number])[];
  /** The columns and rows of each field, if it is drawn as a heat map. */
  readonly size?: readonly [number, number];
  chartOf(frame: Frame): Chart;
  titleOf(frame: Frame): string;
}

const WIDEST = 512;
const MOST_PANELS = 9;

/** Keeps evenly spaced frames at a bounded resolution, however long the run. */
export class Film {
  private frames: Frame[] = [];
  private latest?: Frame;
  private seen = 0;
  private stride = 1;
  private readonly size: readonly [number, number];
  /** The cell that each pixel shows. */
  private readonly cells: Int32Array;

  constructor(
    private readonly title: string,
    private readonly axes: readonly Axis[],
    private readonly names: readonly string[],
  ) {
    this.size = [Math.min(WIDEST, axes[0]!.points), Math.min(WIDEST, axes[1]?.points ?? 1)];
    const [width, height] = this.size;
    const [nx, ny] = [axes[0]!.points, axes[1]?.points ?? 1];
    const cellAt = (k: number): number =>
      Math.floor(((Math.floor(k / width) + 0.5) * ny) / height) * nx +
      Math.floor((((k % width) + 0.5) * nx) / width);
    this.cells = new Int32Array(width * height).map((_, k) => cellAt(k));
  }

  record(t: number, fields: readonly Float64Array[]): void {
    const { cells } = this;
    const sampled = (field: Float64Array): Float32Array => {
      const pixels = new Float32Array(cells.length);
      for (let k = 0; k < cells.length; k++) pixels[k] = field[cells[k]!]!;
      return pixels;
    };
    this.latest = { t, fields: fields.slice(0, MOST_PANELS).map(sampled) };
    if (this.seen++ % this.stride === 0) this.frames.push(this.latest);
    if (this.frames.length <= (this.axes.length === 1 ? 600 : 120)) return;
    this.frames = this.frames.filter((_, k) => k % 2 === 0);
    this.stride *= 2;
  }

  /** The last fields in two dimensions, and their whole history in one. */
  still(): Chart {
    const last = this.latest!;
    if (this.axes.length === 2 || this.frames.length < 2)
      return this.chartOf(last, this.ranges([last]));
    const { frames } = this;
    const time = { name: 't', from: frames[0]!.t, to: frames.at(-1)!.t, points: frames.length };
    const ranges = this.ranges(frames);
    const panels = last.fields.map((_, i) =>
      this.heatMap(
        i,
        frames.flatMap(({ fields }) => [...fields[i]!]),
        time,
        frames.length,
        ranges[i]!,
      ),
    );
    return { title: this.title, panels, columns: Math.min(3, panels.length) };
  }

  /** Ends the film of a run that failed with the last fields that it had. */
  cutAt(t: number, fields: readonly Float64Array[]): void {
    if (!(t <= (this.latest?.t ?? -Infinity))) this.record(t, fields);
  }

  /** All on one scale, so that the frames can be compared. */
  animation(): Animation {
    const frames = this.shown();
    const ranges = this.ranges(frames);
    return {
      frames,
      ranges,
      size: this.axes.length === 2 ? this.size : undefined,
      chartOf: (frame) => this.chartOf(frame, ranges),
      titleOf: (frame) => this.titleOf(frame),
    };
  }

  /** The number of frames in the animation. */
  get length(): number {
    return this.shown().length;
  }

  private shown(): readonly Frame[] {
    return this.frames.includes(this.latest!) ? this.frames : [...this.frames, this.latest!];
  }

  private ranges(frames: readonly Frame[]): [number, number][] {
    return frames[0]!.fields.map((_, i) => {
      let [low, high] = [Infinity, -Infinity];
      for (const { fields } of frames)
        for (const value of fields[i]!)
          if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
      // A flat field still needs a scale.
      return high - low > 1e-6 * Math.abs(high)
        ? [low, high]
        : [low, low + (1e-3 * Math.abs(low) || 1)];
    });
  }

  private titleOf({ t }: Frame): string {
    return `${this.title} at t = ${brief(t)}`;
  }

  private chartOf(frame: Frame, ranges: readonly [number, number][]): Chart {
    const [across, down] = this.axes as [Axis, Axis?];
    const panels = frame.fields.map((field, i): Panel => {
      if (down) return this.heatMap(i, [...field], down, this.size[1], ranges[i]!);
      const line = Plot.lineY([...field], {
        x: (_, k: number) => across.from + ((across.to - across.from) * (k + 0.5)) / field.length,
        stroke: PALETTE[0],
      });
      return {
        plot: {
          height: 300,
          x: { label: across.name, domain: [across.from, across.to] },
          y: { label: this.names[i], domain: ranges[i], nice: true, grid: true },
          marks: [Plot.frame({ strokeOpacity: 0.3 }), line],
        },
      };
    });
    return {
      title: this.titleOf(frame),
      panels,
      columns: Math.min(3, panels.length),
    };
  }

  private heatMap(
    i: number,
    values: number[],
    down: Omit<Axis, 'sides'>,
    rows: number,
    domain: [number, number],
  ): Panel {
    const across = this.axes[0]!;
    const shape =
      this.axes.length === 2
        ? Math.min(2, Math.max(0.3, (down.to - down.from) / (across.to - across.from)))
        : 1;
    const raster = Plot.raster(values, {
      width: this.size[0],
      height: rows,
      x1: across.from,
      x2: across.to,
      y1: down.from,
      y2: down.to,
      imageRendering: 'pixelated',
    });
    return {
      plot: {
        width: 434,
        height: 66 + Math.round(340 * shape),
        x: { label: across.name, domain: [across.from, across.to] },
        y: { label: down.name, domain: [down.from, down.to] },
        color: { domain, label: this.names[i] },
        marks: [raster],
      },
    };
  }
}
