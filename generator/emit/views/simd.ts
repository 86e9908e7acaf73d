/** The WebAssembly of a module. */
import assemble from 'watr/compile';
import { probePosition } from '../../analysis/space.js';
import { fail } from '../../model/diagnostic.js';
import type { Model } from '../../model/model.js';
import { packed } from '../code/packed.js';
import { literal } from '../code/text.js';
import { type VectorStep, vectorStepText } from '../code/wat.js';
import type { Names } from '../lower/names.js';
import type { Context } from './context.js';

export interface VectorView {
  /** The runtime's `VectorProgram`. */
  readonly program: string;
  readonly constants: string;
}

export const assembled = (text: string): string => packed([...assemble(text)]);

/** Finite differences take it unless the spec says otherwise, and batches only if it asks. */
export function takesSimd({ scheme, space }: Model): boolean {
  return scheme.options.simd ?? space?.method === 'finite-difference';
}

export function vectorView(
  { system, isPlaced }: Context,
  names: Names,
  { numbers, conditions }: Record<'numbers' | 'conditions', readonly string[]>,
  step: Omit<VectorStep, 'rows' | 'constants'>,
): VectorView | undefined {
  const { model } = system;
  if (!takesSimd(model)) return undefined;
  const probe = isPlaced ? probePosition(model) : new Map<string, number>();
  const rows = [...system.names, ...probe.keys()].map(names.of);
  const result = vectorStepText({ ...step, rows, constants: [...numbers, ...conditions] });
  if ('called' in result) {
    keepStepScalar(
      model,
      `this step calls ${result.called}, for which WebAssembly has no instruction`,
    );
    return undefined;
  }
  const facts = `size: ${system.names.length}, probe: ${literal([...probe.values()])}, checks: ${step.passes !== undefined}`;
  return {
    program: `{ ${facts}, code: ${assembled(result.text)} }`,
    constants: [...numbers, ...conditions.map((name) => `Number(${name})`)].join(', '),
  };
}

/** Fails if the spec asks for `simd`. */
export function refuseSimd({ scheme }: Model, reason: string): void {
  if (scheme.options.simd)
    fail(
      'invalid-option',
      `"simd" cannot be used: ${reason}`,
      scheme.places.simd,
      'leave it out; the results are the same without it',
    );
}

/** A field still gains by its diffusion, but a batch would gain nothing. */
export function keepStepScalar(model: Model, reason: string): void {
  if (!model.space) refuseSimd(model, reason);
}
