/** Expressions and text as LaTeX that plain pdflatex compiles. */
import { coefficientOf, type Expr, HALF, ONE, same, TIME_NAME } from './expression.js';
import { isLogical } from './functions.js';
import { addedFirst, asFraction, decimalOf } from './print.js';
import { isSignal, partsOfSignal } from './signal.js';

const LOWER =
  'alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi - pi rho varsigma sigma tau upsilon varphi chi psi omega'.split(
    ' ',
  );
const UPPER = {
  Γ: 'Gamma',
  Δ: 'Delta',
  Θ: 'Theta',
  Λ: 'Lambda',
  Ξ: 'Xi',
  Π: 'Pi',
  Σ: 'Sigma',
  Φ: 'Phi',
  Ψ: 'Psi',
  Ω: 'Omega',
};
const GREEK = new Map([
  ...LOWER.flatMap((name, k) =>
    name === '-' ? [] : [[String.fromCharCode(0x3b1 + k), name] as const],
  ),
  ...Object.entries({ ...UPPER, ϑ: 'vartheta', ϕ: 'phi', ϵ: 'epsilon' }),
]);
const SPELT_OUT = new Set([...GREEK.values()]);

const IN_TEXT = new Map(
  Object.entries({
    '\\': '\\textbackslash{}',
    '^': '\\textasciicircum{}',
    '~': '\\textasciitilde{}',
    '<': '$<$',
    '>': '$>$',
    '|': '$|$',
    '"': "''",
    '`': '{`}',
    '±': '$\\pm$',
    '…': '\\ldots{}',
    '–': '--',
    '—': '---',
    '’': "'",
    '−': '$-$',
    '²': '$^2$',
    '[': '{[}',
    ']': '{]}',
    '*': '{*}',
  }),
);

/** A character that the standard fonts lack is shown by its code point. */
export function latexText(text: string): string {
  return [...text]
    .map((c) => {
      if (/[#$%&_{}]/.test(c)) return `\\${c}`;
      if (GREEK.has(c)) return `$\\${GREEK.get(c)}$`;
      if (/\s|\p{Cc}/u.test(c)) return ' ';
      return (
        IN_TEXT.get(c) ??
        (/[ -~À-ÏÑ-ÖØ-Ýß-ïñ-öø-ý]/.test(c)
          ? c
          : `{[}U+${c.codePointAt(0)!.toString(16).toUpperCase()}{]}`)
      );
    })
    .join('');
}

/** Trailing digits, or what follows an underscore, become a subscript. */
export function latexName(name: string): string {
  if (name === TIME_NAME) return 't';
  if (name === '@k2') return '{k^2}';
  if (name === '@dt') return '{\\Delta t}';
  const word = (text: string): string => {
    const greek = GREEK.get(text) ?? (SPELT_OUT.has(text) ? text : undefined);
    if (greek) return `\\${greek}`;
    return /^([A-Za-z]|\d+)$/.test(text) ? text : `\\text{\\itshape ${latexText(text)}}`;
  };
  const own = /^@(.+?):(.+)$/.exec(name);
  if (own) return latexLocal(own[1]!, own[2]!);
  const plain = name.replace(/^@/, '').normalize('NFKC');
  const [, base, suffix] = /^([^_]+)_(.+)$/.exec(plain) ?? /^(\D+)(\d+)$/.exec(plain) ?? [];
  return base && suffix ? `${word(base)}_{${word(suffix)}}` : word(plain);
}

const ROLE_WORDS = new Map(Object.entries({ To: 'flow', Into: 'sent' }));

/** A step's local, whose role is a word, any other species and any stage: `Into:y:2`. */
function latexLocal(species: string, role: string): string {
  const own = latexName(species);
  const [, word = role, other, stage] = /^([A-Za-z]+)(?::([^\d:][^:]*):)?(\d*)$/.exec(role) ?? [];
  const level = stage ? `^{(${stage})}` : '';
  if (word === 'Stage') return `{${own}}${level}`;
  if (word === 'Next') return `{${own}}^{\\text{next}}`;
  const target = other ? ` \\to ${latexName(other)}` : '';
  const title = latexText(ROLE_WORDS.get(word) ?? word.toLowerCase());
  return `\\text{${title}}${level}_{${own}${target}}`;
}

export function latexNumber(text: string): string {
  return text.replace(
    /^(-?)(?:1|(.+))e\+?(.+)$/,
    (_, sign: string, mantissa: string | undefined, power: string) =>
      `${sign}${mantissa ? `${mantissa} \\cdot ` : ''}10^{${power}}`,
  );
}

const RELATIONS = new Map(
  Object.entries({
    '<=': '\\le',
    '>=': '\\ge',
    '==': '=',
    '←': '\\leftarrow',
    '!=': '\\ne',
    and: '\\land',
    or: '\\lor',
  }),
);
const FENCES = new Map(
  Object.entries({
    abs: ['|', '|'],
    floor: ['\\lfloor', '\\rfloor'],
    ceil: ['\\lceil', '\\rceil'],
  }),
);

export const latexRelation = (relation: string): string => RELATIONS.get(relation) ?? relation;

/** In characters of LaTeX: about half a line. */
const LONGEST_UNBROKEN = 200;

/** A line cannot break inside brackets that stretch, so only what is tall and short gets those. */
function bracketed(text: string): string {
  if (!/\\frac|\\begin/.test(text)) return `(${text})`;
  const mayBreak = text.length > LONGEST_UNBROKEN && !text.includes('\\begin');
  return mayBreak ? `\\biggl(${text}\\biggr)` : `\\left(${text}\\right)`;
}

export function latex(e: Expr): string {
  if (e.kind === 'symbol') return latexName(e.name);
  if (e.kind === 'number' && e.value.sign >= 0 && (e.value.isInteger || decimalOf(e.value)))
    return latexNumber(decimalOf(e.value) ?? String(e.value));
  if (e.kind === 'sum')
    return addedFirst(e.terms)
      .map(
        (term, i) => (coefficientOf(term).sign < 0 ? ' - ' : i > 0 ? ' + ' : '') + magnitude(term),
      )
      .join('')
      .trim();
  if (isSignal(e)) {
    const { owner, time } = partsOfSignal(e);
    return latexName(owner) + bracketed(latex(time));
  }
  if (e.kind === 'call') return latexCall(e);
  if (e.kind !== 'power' || coefficientOf(e.exponent).sign < 0)
    return (coefficientOf(e).sign < 0 ? '-' : '') + magnitude(e);
  if (same(e.exponent, HALF)) return `\\sqrt{${latex(e.base)}}`;
  const isPlain =
    (e.base.kind === 'symbol' && !latexName(e.base.name).includes('^')) ||
    (e.base.kind === 'number' && e.base.value.isInteger && e.base.value.sign > 0);
  return `{${isPlain ? latex(e.base) : bracketed(latex(e.base))}}^{${latex(e.exponent)}}`;
}

function magnitude(term: Expr): string {
  const { above, below } = asFraction(term);
  const isLoose = (e: Expr): boolean =>
    e.kind === 'sum' || (e.kind === 'call' && e.name === 'group' && isLoose(e.args[0]!));
  const join = (factors: readonly Expr[], isAlone: boolean): string =>
    factors
      .map((factor) =>
        isLoose(factor) && !(isAlone && factors.length === 1)
          ? bracketed(latex(factor))
          : latex(factor),
      )
      .reduce((a, b) => `${a}${/^\{?\d/.test(b) ? ' \\cdot ' : '\\,'}${b}`);
  return below.length === 0
    ? join(above, false)
    : `\\frac{${join(above, true)}}{${join(below, true)}}`;
}

function latexCall({ name, args }: Expr & { kind: 'call' }): string {
  const [a, b, c] = args.map(latex) as [string, string, string];
  const fence = FENCES.get(name);
  if (fence) return `\\left${fence[0]} ${a} \\right${fence[1]}`;
  if (name === 'if')
    return `\\begin{cases} ${b} & \\text{if } ${a} \\\\ \\relax ${c} & \\text{otherwise} \\end{cases}`;
  if (name === 'not') return `\\lnot ${bracketed(a)}`;
  if (name === 'or') return bracketed(`${a} \\lor ${b}`);
  if (isLogical(name)) return `${a} ${latexRelation(name)} ${b}`;
  if (name === 'quotient') return `\\frac{${a}}{${b}}`;
  if (name === 'group') return a;
  if (name === 'pi') return '\\pi';
  if (name === 'exp' && same(args[0]!, ONE)) return '\\mathrm{e}';
  return `\\operatorname{${name}}${bracketed(args.map(latex).join(', '))}`;
}
