/** The WebAssembly that the option `simd` puts into a module. */
import assemble from 'watr/compile';
import { fail } from '../model/diagnostic.js';
import type { Model } from '../model/model.js';
import { readPackageFile } from '../package.js';
import { packed } from './names.js';
import { type VectorStep, vectorStepText } from './wat.js';

const codeOf = (text: string): string => packed([...assemble(text)]);

export function vectorStepCode(model: Model, step: VectorStep): string | undefined {
  const result = vectorStepText(step);
  if ('text' in result) return codeOf(result.text);
  keepStepScalar(
    model,
    `this step calls ${result.called}, for which WebAssembly has no instruction`,
  );
  return undefined;
}

export function stencilCode(): string {
  return codeOf(readPackageFile('templates', 'runtime', 'space', 'stencil.wat'));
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
