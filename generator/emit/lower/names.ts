/** JavaScript identifiers for the names of a model, and for our own. */
import { TIME_NAME } from '../../algebra/expression.js';
import { Q_NAME, STEP_NAME } from '../../model/model.js';
import { PHI_NAME, SPAN_NAME } from '../../schemes/program.js';
import { portable } from '../code/text.js';
import { stem } from './describe.js';

const KEYWORDS = `arguments await break case catch class const continue debugger default delete do else enum eval export
  exports extends false finally for function globalThis if implements import in Infinity instanceof interface let Math NaN new
  null package private protected public require return static super switch this throw true try typeof undefined var void
  while with yield __proto__ Float64Array Int32Array Number`;

/** Locals of the templates that are in scope where a model's formulas stand. */
const TEMPLATE_LOCALS = `state states out parameters given start steps substeps count weights points work table lane tick
  sub t t0 h q dt phi span guard done attempts constants positions mesh profiles domain diffusion piece strain species signed defaults initial checkLength
  vectorised vectorProgram tiny position checking first failed failures slopes isWarm keptSteps keptBatch glide signalsIn slopeInputs slopeSeries movement`;

/** The local that holds the least normal number. */
export const TINY_NAME = '@tiny';

const FIXED = new Map([
  [TIME_NAME, 't'],
  [PHI_NAME, 'phi'],
  [SPAN_NAME, 'dt'],
  [STEP_NAME, 'h'],
  [Q_NAME, 'q'],
  [TINY_NAME, 'tiny'],
]);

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
