/** Pictures of fields: heat maps, space-time plots, and the frames of an animation. */
import * as Plot from '@observablehq/plot';
import type { Axis } from '../model/space.js';
import { brief } from '../schemes/warnings.js';
import { type Chart, PALETTE, type Panel } from './chart.js';

export interface Frame {
  readonly t: number;
  readonly fields: readonly Float32Array[];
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

  constructor(
    private readonly title: string,
    private readonly axes: readonly Axis[],
    private readonly names: readonly string[],
  ) {
    this.size = [Math.min(WIDEST, axes[0]!.points), Math.min(WIDEST, axes[1]?.points ?? 1)];
  }

  record(t: number, fields: readonly Float64Array[]): void {
    const [width, height] = this.size;
    const [nx, ny] = [this.axes[0]!.points, this.axes[1]?.points ?? 1];
    const cellAt = (k: number): number =>
      Math.floor(((Math.floor(k / width) + 0.5) * ny) / height) * nx +
      Math.floor((((k % width) + 0.5) * nx) / width);
    this.latest = {
      t,
      fields: fields
        .slice(0, MOST_PANELS)
        .map((field) => Float32Array.from({ length: width * height }, (_, k) => field[cellAt(k)]!)),
    };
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
    const time = { name: 't', from: 0, to: frames.at(-1)!.t, points: frames.length };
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

  /** All on one scale, so that the frames can be compared. */
  *animation(): Generator<Chart> {
    const frames = this.shown();
    const ranges = this.ranges(frames);
    for (const frame of frames) yield this.chartOf(frame, ranges);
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

  private chartOf({ t, fields }: Frame, ranges: readonly [number, number][]): Chart {
    const [across, down] = this.axes as [Axis, Axis?];
    const panels = fields.map((field, i): Panel => {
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
      title: `${this.title} at t = ${brief(t)}`,
      panels,
      columns: Math.min(3, panels.length),
    };
  }

  private heatMap(
    i: number,
    values: number[],
    down: Axis,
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
        x: { label: across.name },
        y: { label: down.name },
        color: { domain, label: this.names[i] },
        marks: [raster],
      },
    };
  }
}
