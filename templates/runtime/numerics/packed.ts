/**
 * Long lists of numbers, which a module holds as lines of words. The word `~P:N` stands for N numbers
 * that each go on evenly from those P and 2P places before.
 */

function numbersIn(lines: readonly string[], read: (word: string) => number): number[] {
  const numbers: number[] = [];
  for (const word of lines.join(' ').split(' ')) {
    if (word[0] !== '~') {
      if (word) numbers.push(read(word));
      continue;
    }
    const [period, count] = word.slice(1).split(':').map(Number) as [number, number];
    for (let at = numbers.length, end = at + count; at < end; at++)
      numbers.push(2 * numbers[at - period]! - numbers[at - 2 * period]!);
  }
  return numbers;
}

/** Whole numbers are in base 36. */
export function unpack(lines: readonly string[]): Int32Array {
  return Int32Array.from(numbersIn(lines, (word) => parseInt(word, 36)));
}

export function unpackDecimals(lines: readonly string[]): Float64Array {
  return Float64Array.from(numbersIn(lines, Number));
}
