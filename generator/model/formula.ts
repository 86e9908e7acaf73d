/** A formula of a spec that has been read. */
import type { Expr } from '../algebra/expression.js';
import type { Syntax } from '../algebra/mathjs.js';
import type { Place } from './diagnostic.js';

export interface Formula {
  /** Each definition in it is one shared node, however often it is used. */
  readonly value: Expr;
  /** The same with each definition as its name, for people to read. */
  readonly written: Expr;
  /** The same formula as mathjs parsed it, for the independent reference. */
  readonly syntax: Syntax;
  readonly place: Place;
}
