/** How to call stepsmith from the user's own shell, so that a hint works as it is shown. */
import { basename, join, relative } from 'node:path';
import { findUp } from '../find-up.js';

/** Quoted only if it must be. */
export const shellWord = (word: string): string =>
  /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;

export function invocation(): string {
  const script = process.argv[1] ?? '';
  // A project's own copy is on the PATH only while npm runs it.
  if (findUp(process.cwd(), join('node_modules', 'stepsmith', 'package.json')))
    return 'npx stepsmith';
  if (basename(script) === 'main.js') {
    const near = relative('.', script);
    return `node ${shellWord(near.length < script.length ? near : script)}`;
  }
  return script.includes('node_modules') && basename(script) === 'stepsmith'
    ? 'npx stepsmith'
    : 'stepsmith';
}

/** The library's own messages quote commands by the plain name. */
export const withInvocation = (message: string): string =>
  message.replace(/"stepsmith (?=init\b|schemes")/g, () => `"${invocation()} `);
