/** Breaks text into lines at spaces. A line that continues is indented by `hang`. */
export function wrap(text: string, width: number, hang: number = 0): string[] {
  const lines = [''];
  for (const word of text.split(/(?<=\S) /)) {
    const last = lines.at(-1)!;
    if (last !== '' && last.length + 1 + word.length > width) lines.push(' '.repeat(hang) + word);
    else lines[lines.length - 1] = last === '' ? word : `${last} ${word}`;
  }
  return lines;
}
