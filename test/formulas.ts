import { evaluate } from 'mathjs';
import { parseModel } from '../generator/index.js';

/** A formula in x, y and the parameters a to d, as our expression. */
export function expression(text) {
  return parseModel({ parameters: { a: 2, b: 3, c: 5, d: 7 }, equations: { x: text, y: 0 } })
    .species[0].rate.value;
}

/** The value that mathjs gives a formula, in which `a (b)` is a product. */
export const valueOf = (text, scope) =>
  evaluate(text.replace(/(?<=[\p{L}\d]) \(/gu, ' * ('), new Map(Object.entries(scope)));
