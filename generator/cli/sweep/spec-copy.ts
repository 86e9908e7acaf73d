/** Jobs read a copy of the spec and of its data files, so that those may be edited while they wait. */
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { loadModel } from '../../import/load.js';
import { dataPath } from '../../spec/data/paths.js';

export interface SpecCopy {
  readonly path: string;
  write(): void;
}

/**
 * The files keep their places relative to one another, all inside `folder`. One that the spec names by
 * an absolute path is read where it is, and the record of the sweep tells if it has changed.
 */
export function specCopy(spec: string, folder: string): SpecCopy {
  const contents = new Map<string, Uint8Array>([[resolve(spec), readFileSync(spec)]]);
  loadModel(spec, {
    onFile(written, content) {
      if (content && !isAbsolute(written)) contents.set(resolve(dataPath(spec, written)), content);
    },
  });
  let root = dirname(resolve(spec));
  for (const path of contents.keys())
    while (relative(root, path).startsWith(`..${sep}`)) root = dirname(root);
  const copyOf = (path: string): string => join(folder, relative(root, path));
  return {
    path: copyOf(resolve(spec)),
    write() {
      for (const [path, content] of contents) {
        mkdirSync(dirname(copyOf(path)), { recursive: true });
        writeFileSync(copyOf(path), content);
      }
    },
  };
}
