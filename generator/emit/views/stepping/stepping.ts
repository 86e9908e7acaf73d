/** All that takes fixed steps, as data for `stepping.ts.hbs`: the kernel, its guard and its threshold. */
import { probePosition } from '../../../analysis/space.js';
import { hasTimeline } from '../../../model/model.js';
import { usesQ } from '../../../schemes/denominator.js';
import { finiteReach, type Plan } from '../../../schemes/plan.js';
import { fromParameters, matrixFromParameters } from '../../code/javascript.js';
import { literal } from '../../code/text.js';
import { runtimeName } from '../../template.js';
import { boundType, type BoundView, boundView } from './bound.js';
import { type CheckedView, checkedView } from './checked-kernel.js';
import type { Context } from '../context.js';
import { type KernelView, kernelView } from './kernel.js';
import { listOf } from '../straight.js';
import { isWatched } from '../timeline/timeline.js';

/** It has a `kernel` with its `guard`, or a `checked` kernel with its `handover`. */
export interface SteppingView {
  readonly kernel?: KernelView;
  readonly guard?: GuardView;
  readonly checked?: CheckedView;
  readonly handover?: HandoverView;
  readonly bound: BoundView;
}

interface StepperView {
  readonly boundType: string;
  readonly stepperType: string;
  readonly isPlaced: boolean;
  readonly isVectorised: boolean;
  readonly positive: boolean;
  readonly order: string;
}

interface GuardView extends StepperView {
  readonly q?: string;
  readonly guard: string;
  /** Whether the denominator is the spec's own formula, which may fail to be positive. */
  readonly isOwn: boolean;
  readonly kernelOptions: string;
}

interface HandoverView extends StepperView {
  readonly isWatched: boolean;
  readonly probe: string;
  readonly tolerance: number;
  readonly totals: string;
}

export function steppingView(context: Context, plan: Plan): SteppingView {
  const { program, method, system } = plan;
  const { model } = system;
  const stepper = {
    boundType: boundType(plan),
    stepperType: model.space ? 'CellStepper' : hasTimeline(model) ? 'FlowStepper' : 'Stepper',
    isPlaced: context.isPlaced,
    isVectorised: !!model.scheme.options.simd && !model.space,
    positive: plan.positive,
    order: String(plan.fullOrder),
  };
  if (!program.check) {
    const guard = { ...stepper, ...guardView(context, plan) };
    return { kernel: kernelView(context, plan), guard, bound: boundView(context, plan) };
  }
  return {
    checked: checkedView(context, program, program.check, method.tolerance!),
    handover: {
      ...stepper,
      isWatched: isWatched(system),
      probe: literal([...probePosition(model).values()]),
      tolerance: method.tolerance!,
      totals: matrixFromParameters(model.extinctBelow ? [] : system.totals),
    },
    bound: boundView(context, plan),
  };
}

function guardView(
  { isPlaced }: Context,
  { denominator, guard, method, system, fullOrder }: Plan,
): Omit<GuardView, keyof StepperView> & { order?: string } {
  const kernelOptions = listOf({
    'parameters, guard, h': true,
    'weights: bound.weights': method.linearisation.kind === 'weighted',
    positions: isPlaced,
  });
  if (!denominator) {
    const make =
      guard === 'weights' ? 'weightGuard' : guard === 'substep' ? 'substepGuard' : 'guardWith';
    return { guard: `${runtimeName(make)}(bound, h)`, isOwn: false, kernelOptions };
  }
  const { form } = denominator;
  const hasQ = usesQ(denominator);
  const isOwn = typeof form !== 'string';
  const phi = isOwn
    ? `${hasQ ? 'q === 0 ? h : ' : ''}${fromParameters(form)}`
    : `${runtimeName(`${form}Denominator`)}(h, q)`;
  const reach = finiteReach(denominator);
  const given = system.model.scheme.options.q;
  const derived = `${reach === 1 ? '' : `${reach} * `}${runtimeName('qFor')}(bound)`;
  const order = Math.min(fullOrder, denominator.order);
  return {
    q: hasQ ? (given === undefined ? derived : `${given} as number`) : undefined,
    guard: `${runtimeName('guardWith')}(bound, ${phi})`,
    isOwn,
    kernelOptions,
    order: hasQ && order < fullOrder ? `q === 0 ? ${fullOrder} : ${order}` : String(order),
  };
}
