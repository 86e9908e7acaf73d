/** Where the data files of a spec are. This loads nothing else, since the cache asks it. */
import { dirname, isAbsolute, join } from 'node:path';

/** Is told of each file that a spec names, by its path as written, and of its bytes if it could be read. */
export type FileListener = (written: string, content?: Uint8Array) => void;

export function dataPath(spec: string, written: string): string {
  return isAbsolute(written) ? written : join(dirname(spec), written);
}
