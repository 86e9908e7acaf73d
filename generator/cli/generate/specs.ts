/** The spec files that the arguments of `generate` stand for. */
import { readdirSync, realpathSync, statSync, type Stats } from 'node:fs';
import { basename, isAbsolute, join, sep } from 'node:path';
import { fail, fileTrouble, type Problems } from '../../model/diagnostic.js';

const OWN_FORMATS = /\.(ya?ml|json)$/i;
const ANY_FORMAT = /\.(ya?ml|json|xml|sbml|ode|xpp)$/i;
/** Files that share a folder with specs and are none. */
const OTHER_FILES = /^(\.|(package(-lock)?|[tj]sconfig(\..*)?)\.json$|pnpm-)|\.schema\.json$/i;

export const mayBeSpec = (path: string): boolean =>
  ANY_FORMAT.test(path) && !OTHER_FILES.test(basename(path));

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

export const isFolder = (path: string): boolean => statOf(path)?.isDirectory() ?? false;

/** A file's own name wins, whatever signs are in it. */
export const isGlob = (argument: string): boolean => /[*?[{]/.test(argument) && !statOf(argument);

async function specsOf(argument: string): Promise<string[]> {
  let found: string[];
  if (isGlob(argument)) {
    const { glob } = await import('tinyglobby');
    found = await glob(argument.replaceAll(sep, '/'), {
      absolute: isAbsolute(argument),
      expandDirectories: false,
      ignore: argument.includes('node_modules') ? [] : ['**/node_modules/**'],
    });
  } else if (isFolder(argument)) {
    found = namesIn(argument)
      .map((name) => join(argument, name))
      .filter((path) => OWN_FORMATS.test(path) && !isFolder(path));
  } else {
    // A shell expands spec/* before we see it.
    return /\.schema\.json$/i.test(argument) ? [] : [argument];
  }
  return found.filter(mayBeSpec).sort();
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch (error) {
    fail('unreadable-file', `cannot read ${folder}: ${fileTrouble(error)}`);
  }
}

/** Each spec once, however many arguments reach it. */
export async function findSpecs(args: readonly string[], problems: Problems): Promise<string[]> {
  const specs = new Map<string, string>();
  for (const argument of args) {
    const found = await specsOf(argument);
    if (found.length === 0 && (args.length === 1 || isGlob(argument) || isFolder(argument))) {
      problems.add(
        'unreadable-file',
        `no spec was found at ${argument}`,
        undefined,
        'a folder gives its own .yaml, .yml and .json files; "folder/**/*.yaml" looks deeper',
      );
    }
    for (const path of found) {
      const identity = statOf(path)?.isFile() ? realpathSync(path) : path;
      if (!specs.has(identity)) specs.set(identity, path);
    }
  }
  return [...specs.values()];
}
