/** Bounds on a spec, far above real use. They are listed in docs/spec.md. */
export const LIMITS = {
  fileBytes: 1_000_000,
  /** Of YAML collections, and of brackets in a formula. */
  nesting: 64,
  aliases: 1000,
  /** Keys, values, punctuation, comments and line ends. */
  yamlTokens: 100_000,
  /** These count each entry of a name with indices. */
  species: 2000,
  parameters: 20_000,
  definitions: 10_000,
  /** Counting each prey of a predator. */
  interactions: 5000,
  events: 2000,
  tables: 1000,
  /** Of one data file, and of all the tables together. */
  dataBytes: 20_000_000,
  tableRows: 200_000,
  nameLength: 200,
  /** Numbers, names and operators in one formula. */
  tokens: 4000,
  /** The same, in all the formulas as they are written. */
  specTokens: 120_000,
  /** The same, in a formula that is written out in full: one of parameters alone, or an imported one. */
  writtenOut: 20_000,
  /** Distinct parts of an equation, those of its definitions included, summed over the equations. */
  expandedModel: 200_000,
  /** Parts of all the formulas. A definition counts once, and a function at each use. */
  expandedSpec: 400_000,
  /** Operations inside one another, once definitions are written out. */
  expandedDepth: 1200,
  /** The same, with a whole sum or product counted as one operation. */
  expandedNesting: 512,
  /** The same, in one formula as it is written. */
  writtenNesting: 128,
  /** The size of a written power, as in `x^1000`. */
  exponent: 1000,
  digits: 100,
  /** Of the exact fraction that a formula's numbers fold into. */
  exactBits: 20_000,
  /** Species times the names that their slopes are taken by. */
  slopes: 4000,
  /** Points along one coordinate, and cells times species. */
  gridAxis: 65_536,
  gridValues: 2 ** 24,
} as const;
