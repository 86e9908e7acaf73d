/** Long lists of whole numbers, which a module holds as lines of words in base 36. */

const unpackedTables = /* @__PURE__ */ new WeakMap<readonly string[], Int32Array>();

export function unpack(lines: readonly string[]): Int32Array {
  let table = unpackedTables.get(lines);
  if (!table) {
    table = Int32Array.from(
      lines.flatMap((line) => line.split(' ')),
      (word) => parseInt(word, 36),
    );
    unpackedTables.set(lines, table);
  }
  return table;
}
