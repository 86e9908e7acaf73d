/** How the species of a field move, and their coefficients on the faces between its cells. */
import { type Mesh, placeText } from '../grid.js';

/** A number, or a function of the place and the time. */
export type Coefficient = number | ((first: number, second: number, t: number) => number);

export interface Motion {
  readonly diffusion: Coefficient;
  /** Its value on the sides that fix one. */
  readonly edge: Coefficient;
  /** Along each axis. */
  readonly velocity?: readonly Coefficient[];
  /** It moves at each `strength` times the gradient of the species `towards`. */
  readonly taxis?: readonly { readonly towards: number; readonly strength: Coefficient }[];
}

export interface Movement {
  readonly names: readonly string[];
  readonly signed: readonly boolean[];
  readonly motions: readonly Motion[];
  /** Whether any coefficient depends on time. */
  readonly isTimed: boolean;
}

/** The cells of a mesh as lines along one axis. Face `f` of a line is the one before its cell `f`. */
export interface Lines {
  readonly axis: number;
  readonly count: number;
  readonly cells: number;
  /** The distance in a field between two cells of a line, and between two lines. */
  readonly along: number;
  readonly between: number;
  readonly spacing: number;
  readonly isPeriodic: boolean;
  /** For the low side and the high side, whether it has a fixed value. */
  readonly isFixed: readonly boolean[];
}

export function linesOf({ axes, points, lengths, periodic }: Mesh): Lines[] {
  return axes.map(({ sides }, axis) => ({
    axis,
    count: points[1 - axis]!,
    cells: points[axis]!,
    along: axis === 0 ? 1 : points[0],
    between: axis === 0 ? points[0] : 1,
    spacing: lengths[axis]! / points[axis]!,
    isPeriodic: periodic[axis]!,
    isFixed: sides.map((side) => side === 'dirichlet'),
  }));
}

/** A coefficient on some `faces` of every line, one line after another. */
export class FaceValues {
  readonly values: Float64Array;
  /** The distance between two lines. It is zero for a constant, which is kept once. */
  readonly stride: number;
  private readonly fill: (t: number) => void;
  private t = NaN;

  /** `what` names it in an error, which comes if it is not finite or is under `least`. */
  constructor(
    mesh: Mesh,
    lines: Lines,
    faces: readonly number[],
    coefficient: Coefficient,
    what: string,
    least: number,
  ) {
    const { axis, cells, spacing, isPeriodic } = lines;
    const count = typeof coefficient === 'number' ? 1 : lines.count;
    const places = faces.map(
      (face) => mesh.axes[axis]!.from + spacing * (isPeriodic ? (face || cells) - 0.5 : face),
    );
    this.stride = typeof coefficient === 'number' ? 0 : faces.length;
    this.values = new Float64Array(count * faces.length);
    this.fill = (t) => {
      for (let line = 0, at = 0; line < count; line++) {
        const other = mesh.nodes[1 - axis]?.[line] ?? 0;
        for (const place of places) {
          const [first, second] = axis === 0 ? [place, other] : [other, place];
          const value =
            typeof coefficient === 'number' ? coefficient : coefficient(first, second, t);
          if (!(value >= least && Math.abs(value) < Infinity))
            throw new RangeError(
              `${what} cannot be ${value}, as it is at ${placeText(mesh, [first, second])} and t = ${t}`,
            );
          this.values[at++] = value;
        }
      }
    };
  }

  /** Makes `values` those at that time. */
  moveTo(t: number, isTimed: boolean): void {
    if (Number.isNaN(this.t) || (isTimed && this.stride > 0 && t !== this.t)) this.fill(t);
    this.t = t;
  }
}
