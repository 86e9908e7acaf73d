import { readFileSync } from 'node:fs';

/** A page's fenced blocks, each with the heading above it and the prose since the block before. */
export function blocksOf(page) {
  const text = readFileSync(page, 'utf8');
  let end = 0;
  return [...text.matchAll(/^```(\w+)\n([^]*?)^```$/gm)].map(
    ({ 0: whole, 1: language, 2: code, index }) => {
      const prose = text.slice(end, index);
      end = index + whole.length;
      const heading = [...text.slice(0, index).matchAll(/^##+ (.*)/gm)].at(-1)?.[1];
      return { language, code, prose, heading };
    },
  );
}
