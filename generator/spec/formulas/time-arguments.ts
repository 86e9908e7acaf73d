/** Papers write a species as `x(t)`, and its past as `x(t - lag)`. Neither must be read as a product. */
import { fail } from '../../model/diagnostic.js';
import { placeWithin, type Text } from '../text/document.js';
import { isArray, type Names, type Word } from './resolve.js';
import type { Token } from './tokens.js';

/** The place of the bracket that closes the one at `open`, or the end. */
export function closingOf(tokens: readonly Token[], open: number): number {
  let at = open;
  for (let depth = 0; at < tokens.length; at++) {
    depth += tokens[at]!.text === '(' ? 1 : tokens[at]!.text === ')' ? -1 : 0;
    if (depth <= 0) break;
  }
  return at;
}

/** `(t)` is dropped. Any other time becomes the last argument of its name, after the indices. */
export function withTimeArguments(tokens: readonly Token[], formula: Text, names: Names): Word[] {
  const words: (Word | undefined)[] = [...tokens];
  for (const [i, token] of names.isDeclared('t') ? [] : tokens.entries()) {
    const role = token.kind === 'name' ? names.timedRole(token.text) : undefined;
    if (!role) continue;
    const last = isArray(token.text, names) ? closingOf(tokens, i + 1) : i;
    const [open, time, next] = tokens.slice(last + 1, last + 4);
    if (open?.text !== '(' || open.start !== tokens[last]!.end) continue;
    const sign = time?.text === 't' ? next?.text : undefined;
    if (sign === ')') words.fill(undefined, last + 1, last + 4);
    else if (sign === '-' || (sign === '+' && role === 'table')) {
      words[i] = { ...token, isTimed: true };
      if (last > i) [words[last], words[last + 1]] = [{ ...open, text: ',' }, undefined];
    } else if (role === 'table')
      fail(
        'ambiguous-product',
        `"${token.text}" is a table over time, and cannot be looked up by anything else`,
        placeWithin(formula, token.start, open.end),
        `write ${token.text} * (...) for a product, or ${token.text}(t - 2) for an earlier value`,
      );
  }
  return words.filter((word) => word !== undefined);
}
