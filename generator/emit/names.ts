/** JavaScript identifiers for the names of a model, and for our own. */
import { TIME_NAME } from '../algebra/expression.js';
import { Q_NAME, STEP_NAME } from '../model/model.js';
import { PHI_NAME, SPAN_NAME } from '../schemes/program.js';
import { stem } from './describe.js';

const KEYWORDS = `arguments await break case catch class const continue debugger default delete do else enum eval export
  exports extends false finally for function globalThis if implements import in Infinity instanceof interface let Math NaN new
  null package private protected public require return static super switch this throw true try typeof undefined var void
  while with yield __proto__ Float64Array Int32Array Number`;

/** Locals of the templates that are in scope where a model's formulas stand. */
const TEMPLATE_LOCALS = `state states out parameters given start steps substeps count weights points work table lane tick
  sub t t0 h q dt phi span guard done attempts constants eighthOrder positions mesh profiles domain diffusion piece strain species signed defaults initial checkLength
  vectorised vectorProgram tiny position checking first failed failures slopes isWarm keptSteps keptBatch`;

const FIXED = new Map([
  [TIME_NAME, 't'],
  [PHI_NAME, 'phi'],
  [SPAN_NAME, 'dt'],
  [STEP_NAME, 'h'],
  [Q_NAME, 'q'],
]);

/** The letters that every version of JavaScript and TypeScript accepts in an identifier. */
const PORTABLE =
  /[^\w\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u024f\u0391-\u03a1\u03a3-\u03f5\u0400-\u0481\u3041-\u3096\u30a1-\u30fa\u4e00-\u9fa5\uac00-\ud7a3]/gu;

export class Names {
  private readonly taken: Set<string>;
  private readonly given = new Map(FIXED);
  private readonly repeats = new Map<string, number>();

  /** The model's `own` names are served first, so they change only when they have to. */
  constructor(own: readonly string[], reserved: Iterable<string>) {
    this.taken = new Set([...`${KEYWORDS} ${TEMPLATE_LOCALS}`.split(/\s+/), ...reserved]);
    const isFree = (name: string): boolean => !this.taken.has(name) && portable(name) === name;
    for (const name of [...own.filter(isFree), ...own]) this.of(name);
  }

  readonly of = (name: string): string => {
    let identifier = this.given.get(name);
    if (identifier === undefined) {
      const base = portable(stem(name));
      for (identifier = base; this.taken.has(identifier);) {
        const repeat = (this.repeats.get(base) ?? 1) + 1;
        this.repeats.set(base, repeat);
        identifier = name.startsWith('@')
          ? `${base}${/\d$/.test(base) ? '_' : ''}${repeat}`
          : `${identifier}_`;
      }
      this.taken.add(identifier);
      this.given.set(name, identifier);
    }
    return identifier;
  };
}

function portable(name: string): string {
  return name
    .normalize('NFKC')
    .replace(PORTABLE, (letter) => `_u${letter.codePointAt(0)!.toString(16)}`);
}

/** A string literal. */
export function quoted(text: string): string {
  return JSON.stringify(text).replace(
    /[\u007f-\u009f\u2028\u2029\u202a-\u202e\u2066-\u2069<]/g,
    (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** The key of a property in a type or an object literal. */
export function propertyKey(name: string): string {
  return name === '__proto__' ? `['__proto__']` : portable(name) === name ? name : quoted(name);
}

export function propertyOf(object: string, name: string): string {
  return portable(name) === name ? `${object}.${name}` : `${object}[${quoted(name)}]`;
}

/** Text that can neither end a comment nor give an order to a compiler or a bundler. */
export function commentText(text: string): string {
  return text
    .replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]+/gu, ' ')
    .replace(/\*(?=\/)|<(?=[/!])|[@#](?=\s*\w)/g, '$&\u200d');
}

/** Plain data as source text. */
export function literal(value: unknown): string {
  if (typeof value === 'string') return quoted(value);
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`;
  const entries = Object.entries(value).filter(([, each]) => each !== undefined);
  return `{ ${entries.map(([key, each]) => `${propertyKey(key)}: ${literal(each)}`).join(', ')} }`;
}

/** Whole numbers as strings, which a compiler, a formatter and a browser read far quicker than arrays. */
export function packed(numbers: readonly number[]): string {
  const lines = Array.from({ length: Math.ceil(numbers.length / 22) }, (_, k) =>
    numbers
      .slice(22 * k, 22 * (k + 1))
      .map((n) => n.toString(36))
      .join(' '),
  );
  return literal(lines);
}
