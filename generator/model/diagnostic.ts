/** Errors in what a user gave us: each says where, what, and what to do. */

/** Each has an entry in docs/errors.md. */
export const CODES = [
  'unreadable-file',
  'invalid-yaml',
  'unknown-key',
  'duplicate-key',
  'missing-key',
  'wrong-type',
  'missing-equations',
  'invalid-name',
  'duplicate-name',
  'unknown-name',
  'unknown-law',
  'misplaced-name',
  'syntax',
  'ambiguous-product',
  'decimal-comma',
  'wrong-arguments',
  'circular-definition',
  'invalid-index',
  'invalid-data',
  'invalid-value',
  'out-of-range',
  'limit',
  'not-positive',
  'unsupported',
  'unknown-scheme',
  'invalid-option',
  'unsuitable-scheme',
  'inconsistent-scheme',
  'invalid-denominator',
  'usage',
  'output',
] as const;

export type Code = (typeof CODES)[number];

export interface Source {
  readonly file: string;
  readonly text: string;
}

/** A stretch of a source. */
export interface Place {
  readonly source: Source;
  readonly start: number;
  readonly end: number;
  /** For a line that stands for many, the one that is meant, as in `i = 3`. */
  readonly entry?: string;
}

export interface Diagnostic {
  readonly code: Code;
  readonly message: string;
  readonly suggestion?: string;
  readonly file?: string;
  /** Lines and columns count from 1. */
  readonly line?: number;
  readonly column?: number;
  /** The message with the source line under it, as the command prints it. */
  readonly text: string;
}

export class SpecError extends Error {
  override readonly name = 'SpecError';
  readonly code: Code;

  constructor(readonly diagnostics: readonly Diagnostic[]) {
    super(diagnostics.map((diagnostic) => diagnostic.text).join('\n\n'));
    this.code = diagnostics[0]!.code;
  }
}

export function fail(code: Code, message: string, place?: Place, suggestion?: string): never {
  throw new SpecError([diagnose(code, message, place, suggestion)]);
}

/** Control characters would let a spec drive the terminal. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu, ' ');
}

const CONTEXT = 60;

/** A message may quote a value of any length. */
function shortened(text: string): string {
  return text.length > 1000 ? `${text.slice(0, 400)} … ${text.slice(-400)}` : text;
}

/** What makes two errors one. A fault in a line with indices is told for its first entry alone. */
const identities = new WeakMap<Diagnostic, string>();

function diagnose(code: Code, fault: string, place?: Place, suggestion?: string): Diagnostic {
  const message = place?.entry ? `${fault} (for ${place.entry})` : fault;
  const headline = `error[${code}]: ${printable(shortened(message))}`;
  const advice = printable(shortened(suggestion ?? ''));
  if (!place)
    return { code, message, suggestion, text: advice ? `${headline}\n  ${advice}` : headline };

  const { file, text } = place.source;
  let [line, lineStart] = [1, 0];
  for (let at; (at = text.indexOf('\n', lineStart)) >= 0 && at < place.start; line++)
    lineStart = at + 1;
  const written = text.slice(lineStart, place.start);
  const column = written.replace(/[\udc00-\udfff]/g, '').length + 1;
  const before = [...written.slice(-4 * CONTEXT)];
  const after = [...(/^.*/.exec(text.slice(place.start, place.start + 2 * CONTEXT))?.[0] ?? '')];
  const lead = before.length > CONTEXT ? ['…', ...before.slice(-CONTEXT)] : before;
  const width = Math.max(1, Math.min(place.end - place.start, after.length));
  const marker = `${' '.repeat(lead.length)}${'^'.repeat(width)} ${advice}`.trimEnd();
  const rows = [
    `${printable(file)}:${line}:${column} ${headline}`,
    `  ${line} | ${printable([...lead, ...after].join(''))}`,
    `  ${' '.repeat(String(line).length)} | ${marker}`,
  ];
  const diagnostic = { code, message, suggestion, file, line, column, text: rows.join('\n') };
  if (place.entry) identities.set(diagnostic, `${code} ${file} ${place.start}`);
  return diagnostic;
}

const MOST_ERRORS = 50;

/** An error after which no more are looked for, because looking would be the work to avoid. */
class FinalError extends SpecError {}

export function halt(...args: Parameters<typeof fail>): never {
  throw new FinalError([diagnose(...args)]);
}

/** Gathers the errors of independent steps, so that a user sees them all at once. */
export class Problems {
  private readonly found = new Map<string, Diagnostic>();

  /** The result of `work`, or nothing if it failed. */
  attempt<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof SpecError)) throw error;
      for (const diagnostic of error.diagnostics) {
        const identity = identities.get(diagnostic) ?? diagnostic.text;
        if (!this.found.has(identity)) this.found.set(identity, diagnostic);
      }
      if (error instanceof FinalError || this.found.size >= MOST_ERRORS)
        throw new FinalError(this.inOrder());
      return undefined;
    }
  }

  add(...args: Parameters<typeof fail>): void {
    this.attempt(() => fail(...args));
  }

  raise(): void {
    if (this.found.size > 0) throw new SpecError(this.inOrder());
  }

  private inOrder(): Diagnostic[] {
    const found = [...this.found.values()];
    const files = [...new Set(found.map(({ file }) => file))];
    return found.sort(
      (a, b) =>
        files.indexOf(a.file) - files.indexOf(b.file) ||
        (a.line ?? 0) - (b.line ?? 0) ||
        (a.column ?? 0) - (b.column ?? 0),
    );
  }
}

const TROUBLES = new Map([
  ['ENOENT', 'there is no such file or folder'],
  ['EISDIR', 'it is a folder'],
  ['ENOTDIR', 'part of the path is not a folder'],
  ['EEXIST', 'a file is in the way'],
  ['EACCES', 'permission is denied'],
  ['ENOSPC', 'the disk is full'],
]);

/** Why the file system refused, in plain words. */
export function fileTrouble(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  return TROUBLES.get(code ?? '') ?? message;
}
