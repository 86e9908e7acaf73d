/** A module as JavaScript to run at once, from the same source that `generate` writes. */
import type * as Sucrase from 'sucrase';
import { loadPrebuilt } from '../package.js';
import { runtimeFor } from './link.js';
import type { Source } from './template.js';

/** Sucrase only strips the types, in a small part of the time that the compiler takes to load. */
function stripped(text: string): { code: string; exports: string } {
  const { transform } = loadPrebuilt<typeof Sucrase>('type-stripper.cjs');
  const { code } = transform(text, { transforms: ['typescript'], disableESTransforms: true });
  const names = [...code.matchAll(/^export (?:const|function) (\w+)/gm)].map(([, name]) => name);
  return { code: code.replace(/^export /gm, ''), exports: `return { ${names.join(', ')} };` };
}

/** The body of a function that gives the module's exports. */
export function scriptOf({ text, uses }: Source): string {
  const { code, exports } = stripped(text);
  return `'use strict'; ${code}\n${runtimeFor(uses, 'js')}\n${exports}`;
}

/** The same as an expression, for a scope that has the runtime already. */
export function expressionOf({ text }: Source): string {
  const { code, exports } = stripped(text);
  return `(() => {\n${code.replace(/^ +/gm, '')}\n${exports}\n})()`;
}
