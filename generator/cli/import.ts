import { readFileSync, statSync } from 'node:fs';
import { parse } from 'yaml';
import { importModel } from '../import/load.js';
import { HEADER } from '../import/write.js';
import { fail, fileTrouble, printable } from '../model/diagnostic.js';
import { Sink } from './sink.js';
import { note } from './terminal.js';

export function run(file: string, { out }: { readonly out?: string }): boolean {
  const { spec, notes } = importModel(file);
  const text = /\.json$/i.test(out ?? '') ? `${JSON.stringify(parse(spec), null, 2)}\n` : spec;
  if (out !== undefined) refuseToReplace(out, text);
  new Sink(out).write(text).close();
  for (const text of notes) note(`${file}: ${text}`);
  if (out !== undefined) Sink.print(`Wrote ${printable(out)}\n`);
  return true;
}

/** Only an earlier import may be written over. */
function refuseToReplace(path: string, text: string): void {
  let old = '';
  try {
    if (statSync(path, { throwIfNoEntry: false })?.isFile()) old = readFileSync(path, 'utf8');
  } catch (error) {
    fail('output', `cannot write ${path}: ${fileTrouble(error)}`);
  }
  if (old !== '' && old !== text && !old.startsWith(HEADER))
    fail('output', `${path} already exists`, undefined, 'move it, or choose another --out');
}
