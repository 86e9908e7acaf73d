/** One formula's text as syntax: products are made explicit here, then mathjs parses it. */
import { parseSyntax, type Syntax } from '../../algebra/mathjs.js';
import { type Code, fail, type Place } from '../../model/diagnostic.js';
import { placeWithin, type Text } from '../text/document.js';
import { LIMITS } from '../../model/limits.js';
import { didYouMean } from '../../model/suggest.js';
import { FUNCTION_NAMES } from './builtins.js';
import { isArray, isSum, type Names, Resolver, type Word } from './resolve.js';
import { withTimeArguments } from './time-arguments.js';
import { type Token, tokenise } from './tokens.js';

const WORDS = ['and', 'or', 'not'];

export function readFormula(formula: Text, names: Names): Syntax {
  const tokens = withTimeArguments(tokenise(formula), formula, names).map((token): Word => {
    const isWord =
      token.kind === 'name' && WORDS.includes(token.text) && !names.isDeclared(token.text);
    return isWord ? { ...token, kind: 'sign' } : token;
  });
  const placeOf = (token: Token): Place => placeWithin(formula, token.start, token.end);
  const refuse: Refuse = (code, message, token, advice) =>
    fail(code, message, placeOf(token), advice);
  if (tokens.length === 0)
    fail('syntax', 'the formula is empty', formula.place, 'write a number or a formula');

  tokens.forEach((token, i) => {
    const shape = token.kind === 'name' ? names.indices?.shapes.get(token.text) : undefined;
    if (!shape || formula.value[tokens[i + 1]?.start ?? -1] === '[') return;
    const example = `${token.text}[${shape.map(({ name }) => name).join(', ')}]`;
    refuse('invalid-index', `"${token.text}" has indices`, token, `write ${example}`);
  });
  const isCall = (i: number): boolean => {
    const { kind, text = '', isTimed } = tokens[i] ?? {};
    return (
      kind === 'name' &&
      (isTimed || names.isFunction(text) || isArray(text, names) || isSum(text, names))
    );
  };
  const words = spellOut(tokens, isCall, names, refuse);
  checkChains(tokens, refuse);
  const parsed = parseSyntax(words.map((word) => word.text).join(' '));
  if (parsed.kind === 'fault') {
    let offset = 0;
    const culprit = words.find((word) => (offset += word.text.length + 1) > parsed.offset + 1);
    if (!culprit)
      refuse('syntax', 'the formula stops short', tokens.at(-1)!, 'something must follow this');
    refuse(
      'syntax',
      `"${culprit.token.text}" cannot stand here`,
      culprit.token,
      'check the operators round it',
    );
  }
  return new Resolver(formula, tokens, names).whole(parsed);
}

type Refuse = (code: Code, message: string, token: Token, advice: string) => never;

/** The words that mathjs gets: a placeholder for each value, and a sign for each product. */
function spellOut(
  tokens: readonly Token[],
  isCall: (i: number) => boolean,
  names: Names,
  refuse: Refuse,
): { text: string; token: Token }[] {
  const words: { text: string; token: Token }[] = [];
  /** One for each open bracket. `divisor` is where the divisor being read began. */
  const levels: { opener?: Token; isCall: boolean; divisor?: number }[] = [{ isCall: false }];
  const refuseCall = (called: Token): never =>
    refuse(
      'unknown-name',
      `"${called.text}" is not a function`,
      called,
      didYouMean(called.text, FUNCTION_NAMES) ??
        'define it under definitions, as in f(a, b): a * b, or declare it as a parameter',
    );
  let chained = 0;
  tokens.forEach((token, i) => {
    const [before, after] = [tokens[i - 1], tokens[i + 1]];
    const level = levels.at(-1)!;
    const endsValue = before && !isCall(i - 1) && (before.kind !== 'sign' || before.text === ')');
    const isSign = (...texts: string[]): boolean =>
      token.kind === 'sign' && texts.includes(token.text);

    if (isCall(i) && after?.text !== '(') {
      refuse('syntax', `"${token.text}" is a function`, token, `write ${token.text}(...)`);
    }
    if (
      isSign('(') &&
      before?.kind === 'name' &&
      before.end === token.start &&
      !isCall(i - 1) &&
      names.isStrange?.(before.text)
    )
      refuseCall(before);
    if (endsValue && (token.kind !== 'sign' || isSign('('))) {
      if (token.kind === 'number' && before.kind === 'number') {
        refuse(
          'syntax',
          'two numbers stand side by side',
          token,
          'join them, or put an operator between them',
        );
      }
      const isPlainFraction =
        level.divisor === i - 1 &&
        before.kind === 'number' &&
        tokens[i - 3]?.kind === 'number' &&
        tokens[i - 4]?.text !== '^';
      if (level.divisor !== undefined && !isPlainFraction) {
        refuse(
          'ambiguous-product',
          'this factor could belong above or below the division sign',
          token,
          'write a / (b c) or a / b * c',
        );
      }
      level.divisor = undefined;
      words.push({ text: '*', token });
    }
    if (isSign('and', 'or') && !endsValue)
      refuse('syntax', `"${token.text}" cannot stand here`, token, 'put a condition on each side');
    if (isSign('not') && !after)
      refuse('syntax', 'the formula stops short', token, 'something must follow this');
    if (isSign('not') && endsValue)
      refuse('syntax', `"not" cannot follow a value`, token, 'there is no factorial');
    if (isSign(',') && !level.isCall) {
      const isInNumber = before?.kind === 'number' && after?.kind === 'number';
      const called = level.opener && tokens[tokens.indexOf(level.opener) - 1];
      if (called?.kind === 'name' && !(isInNumber && names.isDeclared(called.text)))
        refuseCall(called);
      if (isInNumber) {
        refuse(
          'decimal-comma',
          'a comma stands inside a number',
          token,
          `write ${before.text}.${after.text} for a decimal, or ${before.text}${after.text} for thousands`,
        );
      }
      refuse('syntax', 'a comma can only separate the arguments of a function', token, 'remove it');
    }
    if (isSign('(')) levels.push({ opener: token, isCall: isCall(i - 1) });
    else if (isSign(')')) {
      if (levels.length === 1)
        refuse('syntax', 'this bracket closes nothing', token, 'remove it, or add a "("');
      levels.pop();
    } else if (isSign('/')) level.divisor = i + 1;
    else if (token.kind === 'sign' && endsValue && !isSign('^')) level.divisor = undefined;

    chained = token.kind === 'sign' && !endsValue ? chained + 1 : 0;
    if (levels.length > LIMITS.nesting || chained > 2 * LIMITS.nesting) {
      refuse(
        'limit',
        `a formula may be nested ${LIMITS.nesting} deep`,
        token,
        'move parts of it into definitions',
      );
    }
    words.push({ text: token.kind === 'sign' ? token.text : `v${i}`, token });
  });
  const { opener } = levels.at(-1)!;
  if (opener) refuse('syntax', 'this bracket is never closed', opener, 'add a ")"');
  return words;
}

/** The parser writes the middle of `a < b < c` out twice, so chains inside chains double. */
function checkChains(tokens: readonly Token[], refuse: Refuse): void {
  // `size` is of the finished parts inside a bracket, and `run` of the part being read.
  const levels = [{ size: 0, run: 0, comparisons: 0 }];
  const sizeOf = ({ size, run, comparisons }: (typeof levels)[number]): number =>
    size + (comparisons > 1 ? 2 * run : run);
  for (const token of tokens) {
    const sign = token.kind === 'sign' ? token.text : '';
    const level = levels.at(-1)!;
    if (sign === '(') levels.push({ size: 0, run: 0, comparisons: 0 });
    else if (sign === ')') levels.at(-2)!.run += sizeOf(levels.pop()!);
    else if (/^(and|or|[?:,])$/.test(sign))
      Object.assign(level, { size: sizeOf(level), run: 0, comparisons: 0 });
    else if (/^[<>=!]/.test(sign)) level.comparisons++;
    else level.run++;
    if (sizeOf(levels.at(-1)!) > 4 * tokens.length)
      refuse('limit', 'chains of comparisons are nested too deeply', token, 'join them with "and"');
  }
}
