/** What a spec file generates, from the cache when nothing has changed. */
import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, extname } from 'node:path';
import { LIMITS } from '../model/limits.js';
import type { Settings } from '../spec/settings.js';
import { dataPath } from '../spec/data/paths.js';
import { CacheEntry, digestOf } from './cache.js';
import type { Output, Target } from './generated-file.js';
import { findUp } from '../find-up.js';

export interface OutputOptions extends Target {
  readonly settings?: Settings;
  /** Leaves the cache as it is. */
  readonly readOnly?: boolean;
  /** Is told of each data file that the spec names, even if the spec then proves wrong. */
  readonly onInput?: (path: string) => void;
}

export async function outputOf(spec: string, options: OutputOptions): Promise<Output> {
  const { settings = {}, readOnly, onInput, ...target } = options;
  const content = contentOf(spec);
  const entry = content && new CacheEntry<Output>(content, [basename(spec), target, settings]);
  const cached = entry?.read();
  const report = (written: string): void => onInput?.(dataPath(spec, written));
  const isCurrent = ({ path, digest }: Output['inputs'][number]): boolean => {
    const data = contentOf(dataPath(spec, path), LIMITS.dataBytes);
    return data !== undefined && digestOf(data) === digest;
  };
  if (cached?.files && cached.warnings && cached.inputs?.every(isCurrent)) {
    for (const { path } of cached.inputs) report(path);
    return cached;
  }

  const { freshOutput } = await import('./files.js');
  const output = await freshOutput(spec, target, settings, report);
  // A spec that was saved meanwhile must not be filed under its old text.
  if (entry && !readOnly && contentOf(spec)?.equals(content)) entry.write(output);
  return output;
}

/** Nothing for a pipe or a file that cannot be read, which the loader then deals with. */
function contentOf(spec: string, mostBytes: number = LIMITS.fileBytes): Buffer | undefined {
  try {
    const found = statSync(spec);
    return found.isFile() && found.size <= mostBytes ? readFileSync(spec) : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Where TypeScript looks for the types of an imported spec. `lynx.model.yaml.d.ts` needs no option
 * under bundler resolution; under Node's, only `lynx.model.d.yaml.ts` works, and needs one.
 */
export function declarationPath(spec: string): string {
  const extension = extname(spec);
  const modern = `${spec.slice(0, spec.length - extension.length)}.d${extension}.ts`;
  const config = findUp(dirname(spec), 'tsconfig.json');
  const options = (config && contentOf(config)?.toString()) ?? '';
  const isAllowed = /^[^/\n]*"allowArbitraryExtensions"\s*:\s*true/m.test(options);
  return isAllowed || existsSync(modern) ? modern : `${spec}.d.ts`;
}
