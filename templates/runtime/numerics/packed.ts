/** Long lists of whole numbers, which a module holds as lines of words in base 36. */

export function unpack(lines: readonly string[]): Int32Array {
  return Int32Array.from(
    lines.flatMap((line) => line.split(' ')),
    (word) => parseInt(word, 36),
  );
}
