import { readFileSync, statSync } from 'node:fs';
import { parse } from 'yaml';
import { importModel, loadModel as load } from '../import/load.js';
import { HEADER } from '../import/write.js';
import { fail, fileTrouble, printable } from '../model/diagnostic.js';
import type { Model } from '../model/model.js';
import { complain, Sink } from './terminal.js';

const tell = (file: string, note: string): void => complain(printable(`note: ${file}: ${note}`));

/** For the commands that take an imported file directly: its notes go to standard error. */
export function loadModel(file: string): Model {
  return load(file, { onNote: (note) => tell(file, note) });
}

export function run(file: string, { out }: { readonly out?: string }): boolean {
  const { spec, notes } = importModel(file);
  const text = /\.json$/i.test(out ?? '') ? `${JSON.stringify(parse(spec), null, 2)}\n` : spec;
  if (out !== undefined) refuseToReplace(out, text);
  new Sink(out).write(text).close();
  for (const note of notes) tell(file, note);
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
