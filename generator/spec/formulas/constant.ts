/** A formula of numbers alone, such as the value of a flag. */
import { looseText } from '../text/document.js';
import { evaluate } from '../../algebra/evaluate.js';
import { symbolsOf } from '../../algebra/traverse.js';
import { SpecError } from '../../model/diagnostic.js';
import { Scope } from './scope.js';

/** The finite value, or a sentence that says why there is none. */
export function constantValue(text: string): number | string {
  const isPlain = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text.trim());
  const usual = 'It must be a number, or a formula of numbers such as 1/12 or 2*pi.';
  try {
    const formula = isPlain
      ? undefined
      : new Scope(new Map()).read(looseText(text, '<flag>')).value;
    if (formula && symbolsOf(formula).size > 0) return usual;
    const value = formula ? evaluate(formula) : Number(text);
    return Number.isFinite(value) ? value : 'It must be a finite number.';
  } catch (error) {
    if (!(error instanceof SpecError)) throw error;
    return error.diagnostics[0]!.code === 'decimal-comma'
      ? 'It must be written with a decimal point.'
      : usual;
  }
}
