/** The bifurcation diagram of a model in one parameter, as the JSON of the public interface. */
import { evaluate } from '../algebra/evaluate.js';
import { TIME_NAME } from '../algebra/expression.js';
import { print } from '../algebra/print.js';
import { mentions } from '../algebra/traverse.js';
import { assumptionText } from '../analysis/domain.js';
import { flowObstacle } from '../analysis/equilibria/obstacles.js';
import { diagramOf } from '../../templates/continuation/continuation.js';
import {
  type Bifurcations,
  reportOf,
  valueIn,
  type Varied,
} from '../../templates/continuation/report.js';
import type { System } from '../analysis/system.js';
import { fail } from '../model/diagnostic.js';
import { outerName } from '../model/names.js';
import { suggestChoice } from '../model/suggest.js';
import { compileRun } from '../run/compile.js';
import type { CompiledRun } from '../run/module.js';
import { type Plan, planOf } from '../schemes/plan.js';
import { compiledField } from './fields.js';
import { pointFormulas } from './point-formulas.js';

const MOST_SPECIES = 30;

/** A range whose ends are in a greater ratio is followed in its logarithm. */
const WIDE = 200;

/** An end that the model excludes, as it does zero for a divisor, is approached to this share of the range. */
const MARGIN = 1e-6;

export function bifurcationsOf(given: Plan, varied: Varied): Bifurcations {
  const name = checkedName(given, varied);
  const plan = acrossZero(given, { ...varied, name });
  const { system } = plan;
  const module = compileRun(plan);
  const [from, to] = allowedEnds(plan, module, { ...varied, name });
  const range = { parameter: name, from, to, logarithmic: from > 0 && to > WIDE * from };
  const givenAt = (share: number): Record<string, number> => ({ [name]: valueIn(range, share) });
  const diagram = diagramOf((share) => compiledField(system, module, givenAt(share)));
  const formulas = pointFormulas(
    system,
    name,
    diagram.points.map((point) => ({
      ...point,
      parameters: module.resolveParameters(givenAt(point.share)),
    })),
  );
  return reportOf(
    diagram,
    range,
    system.names,
    formulas.map((formula) => formula && print(formula)),
  );
}

/** Why no branch can be followed, as a clause. */
export const branchObstacle = (system: System): string | undefined =>
  flowObstacle(system, MOST_SPECIES);

function checkedName({ system }: Plan, { name: written, from, to }: Varied): string {
  const name = outerName(written);
  const known = system.model.parameters.map((each) => each.name);
  if (!known.includes(name))
    fail(
      'unknown-name',
      `cannot vary "${name}": it is not a parameter of this model`,
      undefined,
      suggestChoice(name, known),
    );
  if (!(Math.abs(to - from) > 0 && Math.abs(to - from) < Infinity))
    fail(
      'usage',
      `the range of ${name} needs two different, finite ends`,
      undefined,
      `write --vary ${name}=FROM:TO`,
    );
  const obstacle = branchObstacle(system);
  if (obstacle)
    fail(
      'unsupported',
      `branches cannot be followed, since ${obstacle}`,
      undefined,
      'the sweep command shows where runs end up',
    );
  return name;
}

/** A parameter with no range of its own keeps its sign, so the proofs are made again for a range that does not. */
function acrossZero(plan: Plan, { name, from, to }: Varied): Plan {
  const { model } = plan.system;
  const { value, range: own } = model.parameters.find((each) => each.name === name)!;
  if (own || [from, to].every((end) => (value < 0 ? end <= 0 : end >= 0))) return plan;
  const range = [Math.min(from, to, value), Math.max(from, to, value)] as const;
  return planOf({
    ...model,
    parameters: model.parameters.map((each) => (each.name === name ? { ...each, range } : each)),
  });
}

function allowedEnds(
  { system }: Plan,
  module: CompiledRun,
  { name, ...ends }: Varied,
): [number, number] {
  const brokenAt = (value: number): string | undefined => {
    const values = new Map(Object.entries(module.resolveParameters({ [name]: value })));
    const broken = system.assumptions.find(({ value: formula, relation, bound }) => {
      const gap = (evaluate(formula, values) - bound) * (relation.startsWith('>') ? 1 : -1);
      return !mentions(formula, TIME_NAME) && !(relation.endsWith('=') ? gap >= 0 : gap > 0);
    });
    return broken && assumptionText(broken);
  };
  const [from, to] = [Math.min(ends.from, ends.to), Math.max(ends.from, ends.to)];
  const inward = (end: number, sign: number): number => {
    const value = brokenAt(end) ? end + sign * MARGIN * (to - from) : end;
    const broken = brokenAt(value);
    if (broken)
      fail(
        'out-of-range',
        `at ${name} = ${end} the model's assumption ${broken} fails`,
        undefined,
        'narrow the range',
      );
    return value;
  };
  return [inward(from, 1), inward(to, -1)];
}
