import { lstatSync } from 'node:fs';
import { fail, printable } from '../model/diagnostic.js';
import { readPackageFile } from '../package.js';
import { complain, Sink } from './terminal.js';

export function run(name: string): boolean {
  const path = /\.ya?ml$/i.test(name) ? name : `${name}.yaml`;
  const sink = new Sink(path);
  if (lstatSync(path, { throwIfNoEntry: false })) {
    sink.abandon();
    fail('output', `${path} already exists`, undefined, 'choose another name');
  }
  sink.write(readPackageFile('templates', 'starter.yaml')).close();
  const shown = printable(
    /^[\w./][\w./-]*$/.test(path) ? path : `'${path.replaceAll("'", `'\\''`)}'`,
  );
  Sink.print(`Wrote ${printable(path)}\n`);
  complain(
    `Next:\n  stepsmith analyze ${shown}\n  stepsmith simulate ${shown} --until 100 --every 1\n  stepsmith generate ${shown} --out generated`,
  );
  return true;
}
