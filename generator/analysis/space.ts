/** The coordinates of a spatial model, and the check of its initial fields. */
import { meshOf } from '../../templates/runtime/space/grid.js';
import { evaluate } from '../algebra/evaluate.js';
import { type Expr, TIME_NAME } from '../algebra/expression.js';
import { mentions } from '../algebra/traverse.js';
import { fail } from '../model/diagnostic.js';
import { type Model, parameterValues } from '../model/model.js';
import { hasFixedSide, NOISE_NAME, type Space } from '../model/space.js';

export function coordinateNames({ space }: Model): string[] {
  return space?.axes.map(({ name }) => name) ?? [];
}

/** Where the reaction of a single cell is taken. It is off centre, where a symmetric rate could vanish. */
export function probePosition({ space }: Model): Map<string, number> {
  return new Map(
    space?.axes.map(({ name, from, to }) => [
      name,
      Number((from + 0.375 * (to - from)).toPrecision(12)),
    ]),
  );
}

/** Whether a formula of the movement depends on the place or the time. */
export function variesIn({ axes }: Space, formula: Expr): boolean {
  return mentions(formula, new Set([TIME_NAME, ...axes.map(({ name }) => name)]));
}

/** Whether there is only diffusion, the same everywhere, and no side has a fixed value. */
export function onlyDiffuses(space: Space): boolean {
  const { velocity, taxis, diffusion } = space;
  return !velocity && !taxis && !hasFixedSide(space) && !diffusion.some((e) => variesIn(space, e));
}

export function nodesOf(space: Space, points?: readonly number[]): readonly Float64Array[] {
  return meshOf(space, points).nodes;
}

/** A finer grid is sampled, so that a refusal is quick. The module checks every cell. */
const MOST_CELLS = 40_000;

export function checkInitialFields(model: Model, space: Space): void {
  const nodes = nodesOf(space).map((line) => {
    const stride = Math.ceil(line.length / MOST_CELLS ** (1 / space.axes.length));
    return line.filter((_, i) => i % stride === 0 || i === line.length - 1);
  });
  const values = parameterValues(model);
  for (const { name, signed, field } of model.species) {
    if (!field) continue;
    const noises = mentions(field.value, NOISE_NAME) ? [-1, 1] : [0];
    for (const second of nodes[1] ?? [0]) {
      for (const first of nodes[0]!) {
        space.axes.forEach((axis, k) => values.set(axis.name, k === 0 ? first : second));
        for (const noise of noises) {
          const value = evaluate(field.value, values.set(NOISE_NAME, noise));
          if (Number.isFinite(value) && (signed || value >= 0)) continue;
          const place = space.axes
            .map((axis) => `${axis.name} = ${Number(values.get(axis.name)!.toPrecision(6))}`)
            .join(', ');
          const message = `the initial field of "${name}" is ${value < 0 ? 'negative' : 'not finite'}: at ${place}${noise ? `, with noise() = ${noise},` : ''} it is ${Number(value.toPrecision(6))}`;
          fail(
            'invalid-value',
            message,
            field.place,
            `keep it at zero or more, or list "${name}" under "signed"`,
          );
        }
      }
    }
  }
}
