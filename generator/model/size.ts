/** Whether a model's formulas can be shown with their definitions written out. */
import { abbreviate, type Named } from '../algebra/abbreviate.js';
import type { Expr } from '../algebra/expression.js';
import { LIMITS } from './limits.js';
import type { Model } from './model.js';

/** Nested definitions can make a short spec vast once they are written out. */
export function isVast({ species }: Model): boolean {
  const sizes = species.map(({ rate }) => rate.value.size);
  return (
    Math.max(...sizes) > LIMITS.writtenOut || sizes.reduce((a, b) => a + b) > LIMITS.expandedModel
  );
}

/** The `formulas` stand alone, unless the model is vast. They then use the names in `where`. */
export function printableForms(
  model: Model,
  formulas: readonly Expr[],
): { shorten: (e: Expr) => Expr; where: readonly Named[] } {
  if (!isVast(model)) return { shorten: (e) => e, where: [] };
  const { species, parameters, definitions, space } = model;
  const declared = [...species, ...parameters, ...definitions, ...(space?.axes ?? [])];
  const { shorten, parts } = abbreviate(
    formulas,
    definitions,
    new Set(declared.map(({ name }) => name)),
  );
  const own = definitions.map(({ name, written }) => ({ name, value: written }));
  return { shorten, where: [...own, ...parts] };
}
