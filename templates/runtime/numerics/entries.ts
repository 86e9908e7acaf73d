/** The many entries of a name that has indices, made by a rule and not written out. */

/** Each entry is made from its place, and from its number in each of the `columns`. */
export function listOf<T>(
  count: number,
  make: (i: number, row: readonly number[]) => T,
  ...columns: ArrayLike<number>[]
): T[] {
  return Array.from({ length: count }, (_, i) =>
    make(
      i,
      columns.map((column) => column[i]!),
    ),
  );
}

export function recordOf<Key extends string>(
  keys: readonly Key[],
  values: readonly number[],
): Record<Key, number> {
  return Object.fromEntries(keys.map((key, i) => [key, values[i]!])) as Record<Key, number>;
}

type Zeros = [
  [],
  [0],
  [0, 0],
  [0, 0, 0],
  [0, 0, 0, 0],
  [0, 0, 0, 0, 0],
  [0, 0, 0, 0, 0, 0],
  [0, 0, 0, 0, 0, 0, 0],
  [0, 0, 0, 0, 0, 0, 0, 0],
  [0, 0, 0, 0, 0, 0, 0, 0, 0],
];

/** A tuple as long as the digits say. It is built a digit at a time, since a type may not recur a thousand times. */
type TupleOf<Digits, T extends 0[] = []> = Digits extends `${infer D extends number}${infer Rest}`
  ? TupleOf<Rest, [...T, ...T, ...T, ...T, ...T, ...T, ...T, ...T, ...T, ...T, ...Zeros[D]]>
  : T;

/** The numerals from 1 to N. */
export type OneTo<N extends number> = Exclude<keyof [0, ...TupleOf<`${N}`>], keyof [] | '0'> &
  string;
