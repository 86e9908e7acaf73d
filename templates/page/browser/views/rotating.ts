/** Three species in a box that can be turned. */
import * as Plot from '@observablehq/plot';
import { GAP, type Point } from '../../drawing/curves.js';
import { type Extent, extentOf, rangeOf, shareAlong } from '../../drawing/extent.js';
import { INK } from '../../drawing/palette.js';
import { equilibriumLayer } from '../../drawing/portrait.js';
import { numberLabel } from '../../drawing/ticks.js';
import { numbersIn } from '../address.js';
import { byId, isChecked, setText } from '../elements.js';
import { Figure } from '../figure.js';
import type { View } from '../stage.js';
import { axisMenus, MOST_SLICED, orbitKeys, orbitMarks } from './orbits.js';

/** In degrees: about the upright axis, and above the floor. */
const OPENING: Point = [30, 20];
const DEGREES = { aSecond: 20, acrossThePlot: 240 };

/** Half the height that is shown, for a box of side 1. */
const REACH = 0.74;

const CORNERS = [0, 1].flatMap((a) => [0, 1].flatMap((b) => [0, 1].map((c) => [a, b, c])));

/** From shares of the box's three sides to the plane of the screen. */
function projection(angles: Point): (shares: readonly number[]) => Point {
  const [turn, tilt] = angles.map((degrees) => (degrees * Math.PI) / 180) as Point;
  const [cos, sin, level, rise] = [Math.cos(turn), Math.sin(turn), Math.cos(tilt), Math.sin(tilt)];
  return (shares) => {
    const [a, b, c] = [shares[0]! - 0.5, shares[1]! - 0.5, shares[2]! - 0.5];
    return [a * cos + b * sin, c * level + (b * cos - a * sin) * rise];
  };
}

/** It need not take in zero, so that a small attractor fills the box. */
function sideOf(values: readonly number[]): Extent {
  const usual = extentOf(values, isChecked('log'));
  const [low, high] = rangeOf(values);
  return usual.type === 'linear' && high - low > 1e-6 * Math.abs(high)
    ? { ...usual, domain: [low, high] }
    : usual;
}

/** Each side is named on its nearest edge along the floor, or on the leftmost that is upright. */
function boxMarks(
  project: ReturnType<typeof projection>,
  names: readonly string[],
  sides: readonly Extent[],
): Plot.Markish[] {
  const edges = names.map((_, k) => CORNERS.filter((corner) => corner[k] === 0));
  const labels = edges.flatMap((corners, k) => {
    const rank = (corner: number[]): number => project(corner)[k === 2 ? 0 : 1];
    const corner = corners.reduce((a, b) => (rank(b) < rank(a) ? b : a));
    const outside = (share: number, gap: number): Point =>
      project(corner.map((end) => end + (2 * end - 1) * gap).with(k, share));
    const [from, to] = sides[k]!.domain;
    const digits = Math.max(3, 2 + Math.floor(Math.log10(Math.abs(to) / (to - from))));
    const [low, high] = [from, to].map((end) => numberLabel(end, digits));
    return [
      { at: outside(0.5, 0.1), text: names[k]!, weight: 'bold' },
      { at: outside(0.14, 0.07), text: low!, weight: 'normal' },
      { at: outside(0.86, 0.07), text: high!, weight: 'normal' },
    ];
  });
  const lines = edges.flatMap((corners, k) =>
    corners.flatMap((corner) => [project(corner), project(corner.with(k, 1)), GAP]),
  );
  return [
    Plot.line(lines, { stroke: '#b4b9c2', strokeWidth: 1 }),
    ['bold', 'normal'].map((fontWeight) => {
      const own = labels.filter(({ weight }) => weight === fontWeight);
      return Plot.text(
        own.map(({ at }) => at),
        { text: own.map(({ text }) => text), fontWeight, fill: INK, stroke: 'white', clip: false },
      );
    }),
  ];
}

export const rotatingView: View = (card) => {
  const { model, address, redraw, root } = card;
  const figure = new Figure(card);
  const chosenThree = axisMenus(['first', 'second', 'third']);
  let angles = OPENING;
  /** When it was last turned, while it spins. */
  let spunAt: number | undefined;

  const turn = (by: Point): void => {
    angles = [(angles[0] + by[0]) % 360, Math.max(-90, Math.min(90, angles[1] + by[1]))];
  };
  const spin = (isOn: boolean): void => {
    spunAt = isOn ? performance.now() : undefined;
    setText(byId('spin'), isOn ? 'Stop' : 'Spin');
    redraw();
  };
  figure.drag = (_, [right, up]) => {
    turn([-DEGREES.acrossThePlot * right, -DEGREES.acrossThePlot * up]);
    spin(false);
  };
  byId('spin').addEventListener('click', () => spin(spunAt === undefined));
  new IntersectionObserver((entries) => entries.at(-1)!.isIntersecting || spin(false)).observe(
    root,
  );
  address.keep('angles', {
    read: () => (angles === OPENING ? '' : angles.map(Math.round).join()),
    write(text) {
      angles = numbersIn(text).length === 2 ? (numbersIn(text) as Point) : OPENING;
      spin(false);
    },
  });

  return (scene) => {
    if (spunAt !== undefined) {
      turn([(DEGREES.aSecond * (performance.now() - spunAt)) / 1000, 0]);
      spin(true);
    }
    const [solution, three, project] = [scene.solution(), chosenThree(), projection(angles)];
    const sides = three.map((i) => sideOf(solution.values[i]!));
    const sharesOf = (valueOf: (i: number) => number): number[] =>
      three.map((i, k) => shareAlong(sides[k]!, valueOf(i)));
    const path = solution.times.map((_, row) =>
      project(sharesOf((i) => solution.values[i]![row]!)),
    );
    const { width, height } = figure.inner;
    const [x, y] = [width, height].map((size, axis) => {
      const reach = (REACH * size) / Math.min(width, height);
      return figure.zoom.shown(axis as 0 | 1, { type: 'linear', domain: [-reach, reach] });
    }) as [Extent, Extent];
    const plane = { x, y, width, height };
    const inside = scene.rests().flatMap(({ point, stability }) => {
      const shares = sharesOf((i) => point[i]!);
      return shares.every((share) => Math.abs(share - 0.5) < 0.55)
        ? { at: project(shares), stability }
        : [];
    });
    const marked = equilibriumLayer(
      plane,
      inside.filter(
        ({ stability }) => model.species.length <= MOST_SLICED || stability === 'stable',
      ),
    );
    const marks = [
      ...orbitMarks(
        plane,
        [0, 1].map((axis) => path.map((point) => point[axis]!)),
        solution,
        { stroke: INK },
      ),
      ...marked.marks,
      ...boxMarks(
        project,
        three.map((i) => model.species[i]!),
        sides,
      ),
    ];
    figure.draw({ x, panels: [{ y, marks }], keys: [...orbitKeys(solution), ...marked.keys] });
    figure.remark([
      'Drag to turn the box, or use the arrow keys. Each side spans its species’ range.',
    ]);
  };
};
