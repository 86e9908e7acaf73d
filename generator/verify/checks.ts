/** The checks, run now or written as a test file. Both use the same code and the same expectations. */
import { checkConservation } from '../../templates/runtime/checks/conservation.js';
import { checkEquilibria, checkStability } from '../../templates/runtime/checks/equilibria.js';
import { checkJacobian } from '../../templates/runtime/checks/formulas.js';
import { checkOrder } from '../../templates/runtime/checks/order.js';
import { checkPositivity } from '../../templates/runtime/checks/positivity.js';
import type { Check, Subject } from '../../templates/runtime/checks/subject.js';
import { sharedRuntime } from '../emit/link.js';
import { literal, quoted } from '../emit/names.js';
import { render } from '../emit/render.js';
import type { Plan } from '../schemes/plan.js';
import { expectationsOf } from './expectations.js';

export interface Verification {
  readonly passed: boolean;
  readonly checks: readonly Check[];
}

const CHECKS = [
  { run: checkJacobian, title: 'jacobian: the rates and their slopes match the spec' },
  { run: checkPositivity, title: 'positivity: no species goes negative at any step size' },
  { run: checkEquilibria, title: 'equilibria: each is a fixed point' },
  { run: checkStability, title: 'stability: each equilibrium attracts or repels as in the model' },
  { run: checkOrder, title: 'order: the error falls as fast as it should' },
  { run: checkConservation, title: 'conservation: totals stay constant' },
];

export function runChecks(plan: Plan, subject: Subject): Verification {
  const expected = expectationsOf(plan);
  const checks = CHECKS.map(({ run }) => run(subject, expected));
  return { passed: checks.every(({ status }) => status !== 'failed'), checks };
}

export function testSource(plan: Plan, modulePath: string): string {
  const view = {
    modulePath: quoted(modulePath),
    title: quoted(`${plan.system.model.name} under ${plan.scheme.name}`),
    expectations: literal(expectationsOf(plan)),
    checks: CHECKS.map(({ run, title }) => ({ function: run.name, title: quoted(title) })),
  };
  return sharedRuntime().link(render('test', view));
}
