/** What currents, taxis, fixed edges and varying diffusion must do to smooth fields. */
import {
  type MovementExpectations,
  momentsOf,
  smoothFields,
} from '../../../templates/runtime/checks/movement.js';
import { largest } from '../../../templates/runtime/numerics/matrix.js';
import type { Space } from '../../model/space.js';
import type { Plan } from '../../schemes/plan.js';
import { type Reference, rounded } from '../reference.js';
import { scalesOf } from '../scales.js';
import { plainMovement } from './plain-fluxes.js';

/** It is no round time, at which a wave or a switch could hide a term. */
const TIME = 0.37;

export function movementExpectations(
  plan: Plan,
  space: Space,
  reference: Reference,
): MovementExpectations {
  const points = space.axes.length === 1 ? [200] : [48, 40];
  const sizes = scalesOf(plan, reference).sizes.map((size) => rounded(size, 3));
  const fields = smoothFields(points, sizes);
  const rates = plainMovement(plan.system.model, space, points)(fields, TIME);
  return {
    points,
    sizes,
    t: TIME,
    pace: rounded(largest(rates.map((rate, at) => rate / fields[at]!)) || 1, 2),
    moments: momentsOf(points, rates).map(({ value, size }) => [
      rounded(value / (size || 1), 6),
      rounded(size, 7),
    ]),
    isLimited: !!(space.velocity ?? space.taxis),
  };
}
