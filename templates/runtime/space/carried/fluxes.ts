/** The fluxes of one species along one axis, in conservation form: what leaves a cell enters its neighbour. */
import { tabulate } from '../../numerics/matrix.js';
import type { Mesh } from '../grid.js';
import { FaceValues, type Lines, type Movement } from './movement.js';

/** The cells that stand beyond each end of a line. */
const GHOSTS = 3;

/** Less than this stays where it is. A share of a subnormal number may round up to all of it. */
const LEAST_MOVED = 1e-300;

/**
 * The value on the face that lies from cell `at` in the direction `way`, to third order. The differentiable form of Koren's
 * limiter (1990) keeps it from making new extrema. It would flatten smooth ones too, so it gives way as
 * the second differences round the cell agree. A jump or a kink in this function makes adaptive steps many times shorter.
 */
function faceValue(line: Float64Array, at: number, way: number): number {
  const value = line[at]!;
  const ahead = line[at + way]! - value;
  const behind = value - line[at - way]!;
  const rise = (2 * ahead + behind) * (1 / 6);
  const ratio = ahead / behind;
  const limited = ratio > 0 ? (rise * 3) / (2 * ratio - 1 + 2 / ratio) : 0;
  const bend = ahead - behind;
  const before = behind - (line[at - way]! - line[at - 2 * way]!);
  const after = line[at + 2 * way]! - line[at + way]! - ahead;
  const least = Math.min(before, bend, after);
  const most = Math.max(before, bend, after);
  const evenness = least > 0 ? least / most : most < 0 ? most / least : 0;
  return value + limited + evenness * (rise - limited);
}

export class Fluxes {
  /** At the last state: the most that leaves a cell for each head, by diffusion and by all else. */
  spreading = 0.5;
  drifting = 0.5;
  private readonly lines: Lines;
  private readonly species: number;
  private readonly cells: number;
  private readonly isSigned: boolean;
  private readonly isTimed: boolean;
  private readonly diffusion: FaceValues;
  private readonly velocity: FaceValues | undefined;
  private readonly edges: readonly (FaceValues | undefined)[];
  /** A signal has `edges` only if it diffuses, since nothing else holds it to them. */
  private readonly signals: readonly {
    towards: number;
    strength: FaceValues;
    edges?: readonly (FaceValues | undefined)[];
  }[];
  private readonly line: Float64Array;
  private readonly speeds: Float64Array;
  private readonly fluxes: Float64Array;

  constructor(
    mesh: Mesh,
    lines: Lines,
    { names, signed, motions, isTimed }: Movement,
    species: number,
  ) {
    const { diffusion, velocity, taxis = [] } = motions[species]!;
    const all = tabulate(lines.cells + 1, (face) => face);
    const of = (i: number): string => `of "${names[i]}"`;
    const edgesOf = (i: number): (FaceValues | undefined)[] =>
      lines.isFixed.map((is, side) =>
        is
          ? new FaceValues(
              mesh,
              lines,
              [side * lines.cells],
              motions[i]!.edge,
              `The edge value ${of(i)}`,
              signed[i] ? -Infinity : 0,
            )
          : undefined,
      );
    const speed = velocity?.[lines.axis];
    this.lines = lines;
    this.species = species;
    this.cells = mesh.cells;
    this.isSigned = signed[species]!;
    this.isTimed = isTimed;
    this.diffusion = new FaceValues(
      mesh,
      lines,
      all,
      diffusion,
      `The diffusion coefficient ${of(species)}`,
      0,
    );
    this.velocity = speed
      ? new FaceValues(mesh, lines, all, speed, `The velocity ${of(species)}`, -Infinity)
      : undefined;
    this.edges = edgesOf(species);
    this.signals = taxis.map(({ towards, strength }) => ({
      towards,
      strength: new FaceValues(mesh, lines, all, strength, `The taxis ${of(species)}`, -Infinity),
      edges: motions[towards]!.diffusion === 0 ? undefined : edgesOf(towards),
    }));
    this.line = new Float64Array(lines.cells + 2 * GHOSTS);
    this.speeds = new Float64Array(lines.cells + 1);
    this.fluxes = new Float64Array(lines.cells + 1);
  }

  addRates(state: Float64Array, out: Float64Array, t: number): void {
    const { lines, fluxes, signals } = this;
    const { count, cells, along, between } = lines;
    const own = [this.diffusion, this.velocity, ...this.edges];
    for (const each of [
      ...own,
      ...signals.flatMap(({ strength, edges = [] }) => [strength, ...edges]),
    ])
      each?.moveTo(t, this.isTimed);
    const drifts = this.velocity !== undefined || signals.length > 0;
    const inverse = 1 / lines.spacing;
    this.spreading = this.drifting = 0;
    for (let k = 0, first = this.species * this.cells; k < count; k++, first += between) {
      this.load(state, first);
      this.diffuse(k);
      if (drifts) {
        this.findSpeeds(state, k);
        this.drift(k);
      }
      for (let i = 0, at = first; i < cells; i++, at += along)
        out[at]! += (fluxes[i]! - fluxes[i + 1]!) * inverse;
    }
  }

  /** Beyond an end that is not periodic, the line goes straight on. */
  private load(state: Float64Array, first: number): void {
    const { line } = this;
    const { cells, along, isPeriodic } = this.lines;
    for (let i = 0, at = first; i < cells; i++, at += along) {
      const value = state[at]!;
      line[GHOSTS + i] = Math.abs(value) < LEAST_MOVED ? 0 : value;
    }
    for (let low = GHOSTS - 1, high = GHOSTS + cells; low >= 0; low--, high++) {
      line[low] = isPeriodic ? line[low + cells]! : 2 * line[low + 1]! - line[low + 2]!;
      line[high] = isPeriodic ? line[high - cells]! : 2 * line[high - 1]! - line[high - 2]!;
    }
  }

  /** A fixed value is half a cell away. */
  private diffuse(k: number): void {
    const { line, fluxes, edges } = this;
    const { cells, spacing, isPeriodic } = this.lines;
    const { values, stride } = this.diffusion;
    const first = k * stride;
    const inverse = 1 / spacing;
    for (let face = 0; face <= cells; face++)
      fluxes[face] =
        values[first + face]! * inverse * (line[GHOSTS + face - 1]! - line[GHOSTS + face]!);
    if (!isPeriodic) {
      const [low, high] = edges;
      fluxes[0] = low
        ? 2 * values[first]! * inverse * (low.values[k * low.stride]! - line[GHOSTS]!)
        : 0;
      fluxes[cells] = high
        ? 2 *
          values[first + cells]! *
          inverse *
          (line[GHOSTS + cells - 1]! - high.values[k * high.stride]!)
        : 0;
    }
    if (stride === 0 && k > 0) return;
    let most = 0;
    for (let i = 0; i < cells; i++)
      most = Math.max(
        most,
        values[first + i]! * (i === 0 && edges[0] ? 2 : 1) +
          values[first + i + 1]! * (i === cells - 1 && edges[1] ? 2 : 1),
      );
    this.spreading = Math.max(this.spreading, most * inverse * inverse);
  }

  private findSpeeds(state: Float64Array, k: number): void {
    const { speeds, velocity } = this;
    const { cells, along, between, spacing, isPeriodic, isFixed } = this.lines;
    const inverse = 1 / spacing;
    for (let face = 0; face <= cells; face++)
      speeds[face] = velocity ? velocity.values[k * velocity.stride + face]! : 0;
    for (const { towards, strength, edges } of this.signals) {
      const { values } = strength;
      const own = k * strength.stride;
      const first = towards * this.cells + k * between;
      const last = first + (cells - 1) * along;
      for (let face = 1, at = first; face < cells; face++, at += along)
        speeds[face]! += values[own + face]! * inverse * (state[at + along]! - state[at]!);
      const low = edges?.[0];
      const high = edges?.[1];
      const round = state[first]! - state[last]!;
      const rise = low
        ? 2 * (state[first]! - low.values[k * low.stride]!)
        : state[first + along]! - state[first]!;
      const fall = high
        ? 2 * (high.values[k * high.stride]! - state[last]!)
        : state[last]! - state[last - along]!;
      speeds[0]! += values[own]! * inverse * (isPeriodic ? round : rise);
      speeds[cells]! += values[own + cells]! * inverse * (isPeriodic ? round : fall);
    }
    if (!isPeriodic && !isFixed[0]) speeds[0] = 0;
    if (!isPeriodic && !isFixed[1]) speeds[cells] = 0;
  }

  /** Each face carries the value from upstream. That is at most twice its cell's, which bounds what can leave. */
  private drift(k: number): void {
    const { line, speeds, fluxes, edges, isSigned } = this;
    const { cells, spacing } = this.lines;
    let most = 0;
    let behind = 0;
    for (let face = 0; face <= cells; face++) {
      const speed = speeds[face]!;
      const at = speed > 0 ? GHOSTS + face - 1 : GHOSTS + face;
      let value = faceValue(line, at, speed > 0 ? 1 : -1);
      if (!isSigned && value < 0) value = 0;
      else if (!isSigned && value > 2 * line[at]!) value = 2 * line[at]!;
      const inlet = at < GHOSTS ? edges[0] : at >= GHOSTS + cells ? edges[1] : undefined;
      fluxes[face]! += speed * (inlet ? inlet.values[k * inlet.stride]! : value);
      const leaving = speed > 0 ? speed + behind : behind;
      if (leaving > most) most = leaving;
      behind = speed < 0 ? -speed : 0;
    }
    this.drifting = Math.max(this.drifting, (2 * most) / spacing);
  }
}
