/** What each statement of an ODE file declares. */
import { fail, type Place } from '../../model/diagnostic.js';
import { finite, type Node, NUMBER, parseFormula, type Stretch } from './syntax.js';

export interface Declaration {
  readonly kind:
    'variable' | 'parameter' | 'derived' | 'fixed' | 'function' | 'aux' | 'start' | 'table';
  /** As it is spelt here. */
  readonly name: string;
  readonly formula: Node;
  readonly place: Place;
  readonly args?: readonly string[];
  /** Whether a start is written `x(0)=`, which also gives the history. */
  readonly isHistory?: boolean;
  /** A table has a file, or else a grid on which its formula is worked out. */
  readonly file?: Stretch;
  readonly grid?: readonly [count: number, from: number, to: number];
}

export interface Global {
  readonly kind: 'global';
  readonly sign: number;
  readonly condition: Node;
  readonly changes: readonly { readonly target: Stretch; readonly formula: Node }[];
  readonly place: Place;
}

export type Statement =
  | Declaration
  | Global
  | {
      readonly kind: 'option';
      readonly name: string;
      readonly value: string;
      readonly place: Place;
    }
  | { readonly kind: 'note'; readonly text: string };

const NAME = String.raw`[a-z_]\w*`;
const pattern = (text: string): RegExp => new RegExp(text, 'i');
const PLAIN_NUMBER = pattern(`^[-+]?${NUMBER}$`);

/** XPPAUT knows a keyword by its first letter or two, so `p`, `par` and `params` are one. */
const REFUSED: readonly (readonly [string, string])[] = [
  ['w', 'noise ("wiener")'],
  ['gr', 'a "group"'],
  ['m', 'a Markov variable ("markov")'],
  ['v', 'a Volterra integral equation'],
  ['so', 'an algebraic equation ("solve")'],
  ['sp', 'a "special" array operation'],
  ['ex', 'a call to a library ("export")'],
  ['op', 'an "options" file'],
];
const SKIPPED: readonly (readonly [string, string])[] = [
  ['b', 'The boundary conditions are left out: the spec is an initial-value problem.'],
  ['se', 'The named sets are left out. Give their values with --set and --initial.'],
  ['on', 'The "only" list is left out. Choose what to print with --columns.'],
];

export function refuse(what: string, place: Place): never {
  fail(
    'unsupported',
    `${what} is not supported`,
    place,
    'only differential equations are, with their events, delays and tables',
  );
}

export function readStatement(line: Stretch): Statement[] {
  const { text, place } = line;
  if (text.startsWith('@')) {
    return pairsOf(line.slice(1)).map(({ name, value }) => ({
      kind: 'option',
      name: name.text.toLowerCase(),
      value: value?.text ?? '',
      place: name.place,
    }));
  }
  const keyword = /^[a-z]+\s+(?![\s=('/])/i.exec(text)?.[0];
  if (keyword) return readDirective(keyword.toLowerCase(), line);
  if (/^0\s*=/.test(text)) refuse('an algebraic equation ("0=")', place);
  return [readEquation(line)];
}

function readDirective(keyword: string, line: Stretch): Statement[] {
  const rest = line.slice(keyword.length);
  const { place } = line.slice(0, keyword.trimEnd().length);
  const [, refused] = REFUSED.find(([start]) => keyword.startsWith(start)) ?? [];
  if (refused) refuse(refused, place);
  const [, skipped] = SKIPPED.find(([start]) => keyword.startsWith(start)) ?? [];
  if (skipped) return [{ kind: 'note', text: skipped }];
  if (keyword.startsWith('g')) return [readGlobal(rest)];
  if (keyword.startsWith('t')) return [readTable(rest)];
  if (keyword.startsWith('a')) {
    const [left, right] = sidesOf(rest);
    return [{ kind: 'aux', name: left.text, formula: formulaOf(right), place: left.place }];
  }
  if (!/^[pni]/.test(keyword)) {
    const message = `"${keyword.trim()}" is not a keyword of XPPAUT`;
    fail('syntax', message, place, 'start a comment with #');
  }
  return pairsOf(rest).map(({ name, value }) => {
    if (!pattern(`^${NAME}(\\(0\\))?$`).test(name.text))
      fail('invalid-name', `"${name.text}" cannot be a name`, name.place, 'write name=value');
    if (value && !PLAIN_NUMBER.test(value.text)) {
      fail(
        'invalid-value',
        `"${value.text}" is not a number, and XPPAUT reads no formula here`,
        value.place,
        'give a number; a derived parameter is written !name=formula',
      );
    }
    return {
      kind: keyword.startsWith('i') ? 'start' : 'parameter',
      name: name.text.replace('(0)', ''),
      formula: { kind: 'number', value: value ? finite(value.text, value.place) : 0, place },
      place: name.place,
    };
  });
}

/** The groups of a pattern that must match the whole of a statement. */
function groupsOf(line: Stretch, form: RegExp, example: string): (Stretch | undefined)[] {
  const found =
    form.exec(line.text) ??
    fail('syntax', 'this statement is not complete', line.place, `write ${example}`);
  return found.indices!.slice(1).map((range) => range && line.slice(...range));
}

function readGlobal(line: Stretch): Global {
  const [sign, braced, bare, list] = groupsOf(
    line,
    /^([-+]?[01])\s*(?:\{([^{}]*)\}|([^{}]+?))\s*\{([^{}]*)\}$/d,
    'global 1 {x-1} {x=0;y=y+1}',
  );
  const changes = [...list!.text.matchAll(/[^;\s][^;]*/g)].map(({ 0: text, index }) => {
    const [target, right] = sidesOf(list!.slice(index, index + text.length));
    return { target, formula: formulaOf(right) };
  });
  return {
    kind: 'global',
    sign: Number(sign!.text),
    condition: formulaOf((braced ?? bare)!),
    changes,
    place: line.place,
  };
}

function readTable(line: Stretch): Declaration {
  if (/^\S+\s+@/.test(line.text)) refuse('a table of two variables', line.place);
  const form = new RegExp(
    String.raw`^(${NAME})\s+(?:%\s*(\d+)\s+([-+]?${NUMBER})\s+([-+]?${NUMBER})\s+(.+)|([^%\s].*))$`,
    'di',
  );
  const [name, count, from, to, formula, file] = groupsOf(
    line,
    form,
    'table w % 11 0 1 t^2, or table w w.tab',
  );
  const own = { kind: 'table', name: name!.text, args: ['t'], place: name!.place } as const;
  if (file) return { ...own, file, formula: { kind: 'number', value: 0, place: file.place } };
  const grid = [count!, from!, to!].map(({ text, place }) => finite(text, place)) as [
    number,
    number,
    number,
  ];
  return { ...own, grid, formula: formulaOf(formula!) };
}

function pairsOf(list: Stretch): { name: Stretch; value?: Stretch }[] {
  return [...list.text.matchAll(/([^\s,;=]+|=)(?:\s*=\s*([^\s,;]*))?/dg)].map(({ indices }) => ({
    name: list.slice(...indices![1]!),
    value: indices![2] && list.slice(...indices![2]),
  }));
}

function sidesOf(line: Stretch): [Stretch, Stretch] {
  const at = line.text.indexOf('=');
  if (at < 1)
    fail('syntax', 'this is not a statement', line.place, `write x'=formula, or start it with #`);
  return [line.slice(0, line.text.slice(0, at).trimEnd().length), line.slice(at + 1)];
}

function formulaOf(right: Stretch): Node {
  const integral = /\bint\s*[[{]/i.exec(right.text);
  if (integral)
    refuse('a Volterra integral', right.slice(integral.index, integral.index + 3).place);
  return parseFormula(right.slice(0, right.text.replace(/;$/, '').length));
}

const FORMS = [
  ['variable', pattern(`^(${NAME})'$`)],
  ['variable', pattern(`^d(${NAME})/dt$`)],
  ['start', pattern(`^(${NAME})\\(0\\)$`)],
  ['derived', pattern(`^!(${NAME})$`)],
  ['fixed', pattern(`^(${NAME})$`)],
  ['function', pattern(`^(${NAME})\\((${NAME}(?:,${NAME})*)\\)$`)],
] as const;

function readEquation(line: Stretch): Declaration {
  const [{ text, place }, right] = sidesOf(line);
  const left = text.replace(/\s+(?=\W)|(?<=\W)\s+/g, '');
  if (/\(t\+1\)$/i.test(left)) refuse('a difference equation', place);
  for (const [kind, form] of FORMS) {
    const [, name, args] = form.exec(left) ?? [];
    if (name)
      return {
        kind,
        name,
        args: args?.split(','),
        formula: formulaOf(right),
        place,
        isHistory: kind === 'start',
      };
  }
  fail(
    'syntax',
    `"${text}" cannot be given a value`,
    place,
    `write x', dx/dt, x(0), f(x) or a name`,
  );
}
