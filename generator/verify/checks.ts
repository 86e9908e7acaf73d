/** The checks, run now or written as a test file. Both use the same code and the same expectations. */
import { checkAccuracy } from '../../templates/runtime/checks/accuracy.js';
import { checkConservation } from '../../templates/runtime/checks/conservation.js';
import { checkEquilibria } from '../../templates/runtime/checks/equilibria.js';
import {
  checkFieldPositivity,
  checkGrowth,
  checkMass,
  checkSpaceOrder,
  checkTimeOrder,
  type FieldSubject,
} from '../../templates/runtime/checks/fields.js';
import { checkJacobian } from '../../templates/runtime/checks/formulas.js';
import { checkBound, checkIntegrals } from '../../templates/runtime/checks/invariants.js';
import { checkMovement } from '../../templates/runtime/checks/movement.js';
import { checkOrder } from '../../templates/runtime/checks/order.js';
import { checkPositivity } from '../../templates/runtime/checks/positivity.js';
import { checkSlopes } from '../../templates/runtime/checks/slopes.js';
import { checkStability } from '../../templates/runtime/checks/stability.js';
import {
  type Check,
  type Expectations,
  judge,
  type Subject,
  throughSolve,
} from '../../templates/runtime/checks/subject.js';
import { onlyDiffuses } from '../analysis/space.js';
import { compact } from '../emit/code/runs.js';
import { literal, quoted } from '../emit/code/text.js';
import { runtimeName, type Source, template } from '../emit/template.js';
import type { Space } from '../model/space.js';
import type { Plan } from '../schemes/plan.js';
import { expectationsOf } from './expectations.js';
import { fieldExpectationsOf } from './fields/field-expectations.js';

export interface Verification {
  readonly passed: boolean;
  readonly checks: readonly Check[];
}

const CHECKS = [
  { name: 'jacobian', run: checkJacobian, claim: 'the rates and their slopes match the spec' },
  { name: 'positivity', run: checkPositivity, claim: 'no species goes negative at any step size' },
  { name: 'equilibria', run: checkEquilibria, claim: 'each is a fixed point' },
  {
    name: 'stability',
    run: checkStability,
    claim: 'each equilibrium attracts or repels as in the model',
  },
  { name: 'order', run: checkOrder, claim: 'the error falls as fast as it should' },
  { name: 'conservation', run: checkConservation, claim: 'totals stay constant' },
  { name: 'accuracy', run: checkAccuracy, claim: 'whole runs stay near an independent solution' },
] as const;

/** These come only for a model that has what they check. */
const OPTIONAL_CHECKS = [
  { name: 'bound', run: checkBound, claim: 'the weighted total stays under it' },
  { name: 'integrals', run: checkIntegrals, claim: 'each stays constant' },
  { name: 'slopes', run: checkSlopes, claim: 'they match differences of an independent solution' },
] as const;

const checksFor = (expected: Expectations) => [
  ...CHECKS,
  ...OPTIONAL_CHECKS.filter(({ name }) => expected[name]),
];

/** For a spatial model the checks above are of one cell's reaction, and these are of whole fields. */
const FIELD_CHECKS = [
  {
    name: 'field-positivity',
    run: checkFieldPositivity,
    claim: 'no cell goes negative from a rough field',
  },
  { name: 'mass', run: checkMass, claim: 'diffusion keeps it' },
  { name: 'movement', run: checkMovement, claim: 'smooth fields move as the spec says' },
  {
    name: 'space-order',
    run: checkSpaceOrder,
    claim: 'the error falls with the grid as it should',
  },
  { name: 'time-order', run: checkTimeOrder, claim: 'the error falls with the step as it should' },
  {
    name: 'growth',
    run: checkGrowth,
    claim: 'one mode changes at the rate of the linearised equations',
  },
] as const;

const fieldChecksFor = (space: Space) =>
  FIELD_CHECKS.filter(({ name }) => name !== 'movement' || !onlyDiffuses(space));

export function runChecks(plan: Plan, module: object): Verification {
  const { space } = plan.system.model;
  const expected = expectationsOf(plan);
  const plain = module as Parameters<typeof throughSolve>[0] & FieldSubject & { cell: Subject };
  const subject = space
    ? plain.cell
    : plan.method.elements?.wholeInterval
      ? throughSolve(plain)
      : plain;
  const checks = checksFor(expected).map(({ name, run }) => judge(name, run, subject, expected));
  if (space) {
    const withFields = { ...expected, fields: fieldExpectationsOf(plan, space) };
    checks.push(
      ...fieldChecksFor(space).map(({ name, run }) => judge(name, run, plain, withFields)),
    );
  }
  return { passed: checks.every(({ status }) => status !== 'failed'), checks };
}

interface CheckView {
  readonly title: string;
  readonly call: string;
}

interface TestView {
  readonly modulePath: string;
  readonly title: string;
  readonly subject: string;
  readonly expectationsType: string;
  readonly expectations: string;
  readonly checks: readonly CheckView[];
}

const renderTest = template<TestView>('test');

export function testSource(plan: Plan, modulePath: string): Source {
  const { space, arrays, name: model } = plan.system.model;
  const expected = expectationsOf(plan);
  const entry =
    (subject: string) =>
    ({
      name,
      run,
      claim,
    }: (typeof CHECKS | typeof OPTIONAL_CHECKS | typeof FIELD_CHECKS)[number]): CheckView => ({
      title: quoted(`${name}: ${claim}`),
      call: `${runtimeName('judge')}('${name}', ${runtimeName(run.name)}, ${subject}, expected)`,
    });
  return renderTest({
    modulePath: quoted(modulePath),
    title: quoted(`${model} under ${plan.scheme.name}`),
    subject: space
      ? 'generated.cell'
      : plan.method.elements?.wholeInterval
        ? `${runtimeName('throughSolve')}(generated)`
        : 'generated',
    expectationsType: runtimeName(space ? 'WithFields' : 'Expectations'),
    expectations: (arrays.size > 0 ? compact : literal)({
      ...expected,
      fields: space && fieldExpectationsOf(plan, space),
    }),
    checks: [
      ...checksFor(expected).map(entry('subject')),
      ...(space ? fieldChecksFor(space).map(entry('generated')) : []),
    ],
  });
}
