/** Bounds on a spec, far above real use. They are listed in docs/spec.md. */
export const LIMITS = {
  fileBytes: 1_000_000,
  /** Of YAML collections, and of brackets in a formula. */
  nesting: 64,
  aliases: 1000,
  species: 1000,
  /** Numbers, names and operators in one formula. */
  tokens: 4000,
  /** The same, in one formula once its definitions are written out, and in all the equations. */
  expandedFormula: 20_000,
  expandedModel: 200_000,
  /** Operations inside one another, once definitions are written out. */
  expandedDepth: 1200,
  /** The size of a written power, as in `x^1000`. */
  exponent: 1000,
  digits: 100,
  /** Points along one coordinate, and cells times species. */
  gridAxis: 65_536,
  gridValues: 2 ** 24,
} as const;
