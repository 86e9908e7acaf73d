import { join } from 'node:path';
import { fail, printable, Problems, SpecError } from '../../model/diagnostic.js';
import type { GeneratedFile, Language, RuntimeChoice } from '../../build/generated-file.js';
import { declarationPath, outputOf } from '../../build/output.js';
import { sharedFiles } from '../../build/shared-files.js';
import { stateOf, writeChanged } from '../../build/write.js';
import { type ModelFlags, settingsOf } from '../flags.js';
import { findSpecs } from './specs.js';
import { Sink } from '../sink.js';
import { complain, warn } from '../terminal.js';

interface Flags extends ModelFlags {
  readonly out?: string;
  readonly lang: Language;
  readonly runtime: RuntimeChoice;
  readonly declarations?: boolean;
  readonly check?: boolean;
  readonly watch?: boolean;
  /** While watching, is told of each data file. */
  readonly onInput?: (path: string) => void;
}

export async function run(args: string[], flags: Flags): Promise<boolean> {
  if (flags.out === undefined && !flags.declarations)
    fail('usage', 'generate needs --out', undefined, 'name a folder, as in --out src/models');
  if (!flags.watch) return pass(args, flags);
  const { watchSpecs } = await import('./watch.js');
  await watchSpecs(args, (onInput) => pass(args, { ...flags, onInput }));
  return true;
}

async function pass(args: readonly string[], flags: Flags): Promise<boolean> {
  const problems = new Problems();
  const files = await build(await findSpecs(args, problems), flags, problems);
  // While watching, one broken spec does not hold the others back.
  if (!flags.watch) problems.raise();
  if (flags.check) return check(files);
  const written = problems.attempt(() => writeChanged(files));
  for (const path of written ?? []) Sink.print(`Wrote ${printable(path)}\n`);
  problems.raise();
  if (written?.length === 0) complain('Everything is up to date.');
  return true;
}

async function build(specs: string[], flags: Flags, problems: Problems): Promise<GeneratedFile[]> {
  const owners = new Map<string, string>();
  const files: GeneratedFile[] = [];
  for (const spec of specs) {
    const own = await filesFor(spec, flags).catch((error: unknown) => {
      problems.attempt(() => {
        throw error instanceof SpecError ? withFile(error, spec) : error;
      });
    });
    if (!own) continue;
    // Names that differ only in case are one file on Windows and macOS.
    const { path } = own[0]!;
    const rival = owners.get(path.toLowerCase());
    if (rival === undefined) {
      owners.set(path.toLowerCase(), spec);
      files.push(...own);
    } else {
      const message = `${rival} and ${spec} would both write ${path}`;
      problems.add('duplicate-name', message, undefined, 'give one of them another "name"');
    }
  }
  if (flags.runtime === 'inline' || files.length === 0) return files;
  return [...files, ...within(flags.out!, sharedFiles(flags.lang))];
}

function within(folder: string, files: readonly GeneratedFile[]): GeneratedFile[] {
  return files.map(({ path, text }) => ({ path: join(folder, path), text }));
}

/** Among many specs, an error with no place of its own must still say whose it is. */
function withFile({ diagnostics }: SpecError, spec: string): SpecError {
  return new SpecError(
    diagnostics.map((each) =>
      each.text.includes(spec) ? each : { ...each, text: `${printable(spec)}: ${each.text}` },
    ),
  );
}

async function filesFor(spec: string, flags: Flags): Promise<GeneratedFile[]> {
  const { files, warnings } = await outputOf(spec, {
    form: flags.declarations ? 'module' : flags.lang,
    runtime: flags.runtime,
    settings: settingsOf(flags),
    readOnly: flags.check,
    onInput: flags.onInput,
  });
  warn(warnings.map((warning) => `${spec}: ${warning}`));
  return flags.declarations
    ? [{ path: declarationPath(spec), text: files[1]!.text }]
    : within(flags.out!, files);
}

const FAULTS = {
  missing: 'is missing',
  changed: 'is stale, or was edited',
  foreign: 'was not written by stepsmith',
};

function check(files: readonly GeneratedFile[]): boolean {
  const faults = files.flatMap((file) => {
    const state = stateOf(file);
    return state === 'current' ? [] : [`${printable(file.path)} ${FAULTS[state]}`];
  });
  if (faults.length > 0) complain(`${faults.join('\n')}\nRun the same command without --check.`);
  return faults.length === 0;
}
