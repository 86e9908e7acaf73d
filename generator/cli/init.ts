import { lstatSync, readdirSync } from 'node:fs';
import { basename, dirname, join, relative, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parse } from 'yaml';
import { fail, printable } from '../model/diagnostic.js';
import { specSchema } from '../spec/schema.js';
import { suggestChoice } from '../model/suggest.js';
import { packagePath, readPackageFile } from '../package.js';
import { findUp } from '../find-up.js';
import { invocation, shellWord } from './invocation.js';
import { checkWritable, printJson, Sink } from './sink.js';
import { complain } from './terminal.js';

interface Flags {
  readonly from?: string;
  readonly list?: boolean;
  readonly schema?: boolean;
}

const SCHEMA = join('spec', 'stepsmith.schema.json');

export async function run(name: string | undefined, flags: Flags): Promise<boolean> {
  if (flags.schema) printJson(specSchema((await import('../schemes/catalogue.js')).CATALOGUE));
  else if (flags.list) listGallery();
  else writeSpec(name ?? flags.from ?? 'model', flags.from);
  return true;
}

/** Each model's name and text. */
function gallery(): Map<string, string> {
  const files = readdirSync(packagePath('spec'), { recursive: true, encoding: 'utf8' });
  return new Map(
    files
      .filter((file) => file.endsWith('.yaml'))
      .sort()
      .map((file) => [basename(file, '.yaml'), readPackageFile('spec', file)]),
  );
}

function listGallery(): void {
  const models = [...gallery()];
  const width = Math.max(...models.map(([name]) => name.length));
  for (const [name, text] of models) {
    const { description = '' } = parse(text) as { description?: string };
    Sink.print(`${name.padEnd(width)}  ${description.trim()}\n`);
  }
  complain(`Start from one as in: ${invocation()} init my-model --from ${models[0]![0]}`);
}

function startingText(path: string, from: string | undefined): string {
  const models = gallery();
  const name = from ?? basename(path).split('.')[0]!;
  const text = models.get(name);
  if (text !== undefined) {
    const note = `# From the gallery's ${name}. Each equation is a species' rate of change.\n`;
    return note + text.replace(/^(name:|# yaml-language-server:).*\n/gm, '');
  }
  if (from === undefined) return readPackageFile('templates', 'starter.yaml');
  const advice = suggestChoice(from, [...models.keys()]);
  fail('usage', `the gallery has no model "${from}"`, undefined, advice);
}

/** Those that a gallery model reads, for its new folder. */
function dataFiles(spec: string, folder: string): { path: string; text: string }[] {
  const { data = {} } = parse(spec) as { data?: Record<string, { file?: string }> };
  return Object.values(data).flatMap(({ file }) =>
    file ? { path: join(folder, file), text: readPackageFile('spec', file) } : [],
  );
}

/** The project's own copy is linked by a relative path, which then works in every checkout. */
function schemaLink(path: string): string {
  const installed = findUp(dirname(path), join('node_modules', 'stepsmith', SCHEMA));
  if (!installed) return pathToFileURL(packagePath(SCHEMA)).href;
  return relative(dirname(path), installed)
    .replaceAll(sep, '/')
    .replace(/^(?!\.)/, './');
}

function writeSpec(name: string, from: string | undefined): void {
  if (/(^|[/\\])\.*$/.test(name))
    fail('usage', `"${name}" does not name a file`, undefined, 'try "stepsmith init models/lynx"');
  const path = /\.ya?ml$/i.test(name) ? name : `${name}.yaml`;
  const text = `# yaml-language-server: $schema=${schemaLink(path)}\n${startingText(path, from)}`;
  const files = [{ path, text }, ...dataFiles(text, dirname(path))];
  for (const file of files) {
    checkWritable(file.path);
    if (lstatSync(file.path, { throwIfNoEntry: false }))
      fail(
        'output',
        `${file.path} already exists`,
        undefined,
        file.path === path ? 'choose another name' : 'choose another folder',
      );
  }
  for (const file of files) {
    new Sink(file.path).write(file.text).close();
    Sink.print(`Wrote ${printable(file.path)}\n`);
  }
  const [command, shown] = [invocation(), printable(shellWord(path.replace(/^-/, './-')))];
  const isField = 'space' in (parse(text) as object);
  const next = [
    `analyze ${shown}`,
    `simulate ${shown} ${isField ? '--until 10 --plot field.png' : '--until 100 --every 1'}`,
    `generate ${shown} --out generated`,
  ];
  complain(`Next:\n${next.map((line) => `  ${command} ${line}\n`).join('')}`);
  if (from === undefined) complain(`"${command} init --list" shows other models to start from.`);
}
