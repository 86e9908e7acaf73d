/** The values of parameters, and of the formulas that may use nothing else. */
import { evaluate } from '../../algebra/evaluate.js';
import { type Expr, TIME_NAME } from '../../algebra/expression.js';
import { isPastSource, isSource } from '../../algebra/signal.js';
import { symbolsOf } from '../../algebra/traverse.js';
import { fail, halt, SpecError } from '../../model/diagnostic.js';
import type { Text } from '../text/document.js';
import type { DraftParameter } from '../named.js';
import { LIMITS } from '../../model/limits.js';
import type { Formula, Parameter } from '../../model/model.js';
import type { Scope } from './scope.js';
import { NOISE_NAME } from '../../model/space.js';

export interface Valued {
  readonly definition: Expr;
  readonly value: number;
}

export class Numbers {
  private readonly drafts: ReadonlyMap<string, DraftParameter>;
  private readonly known = new Map<string, Parameter | SpecError>();
  private readonly reading: string[] = [];

  constructor(
    private readonly scope: Scope,
    drafts: readonly DraftParameter[],
  ) {
    this.drafts = new Map(drafts.map((draft) => [draft.name, draft]));
  }

  read(text: Text, what: string): Valued {
    const formula = this.scope.read(text);
    return { definition: formula.value, value: this.valueOf(formula, what) };
  }

  valueOf(formula: Formula, what: string): number {
    const value = evaluate(formula.value, this.valuesIn(formula, what));
    if (!Number.isFinite(value))
      fail('invalid-value', `${what} is ${value}`, formula.place, 'it must be a finite number');
    return value;
  }

  range([low, high]: readonly [Text, Text]): readonly [number, number] {
    return [this.end(low), this.end(high)];
  }

  /** The values of the parameters in a formula, which may have no other names than those `allowed`. */
  valuesIn(
    { value, place }: Formula,
    what: string,
    allowed: readonly string[] = [],
    advice = 'use numbers and parameters; a quantity that varies is a definition',
  ): Map<string, number> {
    return new Map(
      [...symbolsOf(value)]
        .filter((name) => !allowed.includes(name))
        .map((name) => {
          if (!this.drafts.has(name)) {
            fail(
              'misplaced-name',
              `${what} cannot depend on ${this.describe(name)}`,
              place,
              advice,
            );
          }
          return [name, this.parameter(name).value];
        }),
    );
  }

  parameter(name: string): Parameter {
    const known = this.known.get(name);
    if (known instanceof SpecError) throw known;
    if (known) return known;
    const { text, range: ends, unit, description } = this.drafts.get(name)!;
    if (this.reading.includes(name)) {
      const cycle = this.reading.slice(this.reading.indexOf(name)).sort();
      const { place } = this.drafts.get(cycle[0]!)!.text;
      fail(
        'circular-definition',
        `the value of ${cycle.map((n) => `"${n}"`).join(' and ')} depends on itself`,
        place,
        'break the circle',
      );
    }
    if (this.reading.length > 4 * LIMITS.nesting)
      halt('limit', `parameters may depend on one another ${4 * LIMITS.nesting} deep`, text.place);
    this.reading.push(name);
    try {
      const { definition, value } = this.read(text, `the parameter "${name}"`);
      const range = ends && this.range(ends);
      if (range && !(range[0] <= value && value <= range[1])) {
        fail(
          'out-of-range',
          `"${name}" is ${value}, outside its range [${range.join(', ')}]`,
          text.place,
          'change the value or the range',
        );
      }
      const parameter = { name, definition, value, range, unit, description };
      this.known.set(name, parameter);
      return parameter;
    } catch (error) {
      if (error instanceof SpecError) this.known.set(name, error);
      throw error;
    } finally {
      this.reading.pop();
    }
  }

  private describe(name: string): string {
    if (isSource(name)) return isPastSource(name) ? 'the past of a species' : 'a table';
    if (name === TIME_NAME) return 'time';
    return name === NOISE_NAME
      ? 'noise()'
      : `the ${this.scope.declarations.get(name)!.role} "${name}"`;
  }

  private end(text: Text): number {
    const infinite = /^([-+−]?)(\.?inf(inity)?|∞)$/i.exec(text.value.trim());
    if (infinite) return /[-−]/.test(infinite[1]!) ? -Infinity : Infinity;
    return this.read(text, 'an end of a range').value;
  }
}
