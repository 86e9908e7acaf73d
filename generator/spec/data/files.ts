/** The data files of one spec. Each is read once, and its path is from the spec. */
import { readFileSync, statSync } from 'node:fs';
import { fail, fileTrouble, type Place, SpecError } from '../../model/diagnostic.js';
import { LIMITS } from '../../model/limits.js';
import { decode } from '../text/decode.js';
import type { Item, Text } from '../text/document.js';
import { asChoice } from '../text/fields.js';
import { type Csv, readCsv } from './csv.js';
import { dataPath, type FileListener } from './paths.js';
import { DECIMALS, Sheet } from './sheet.js';

export class DataFiles {
  private readonly known = new Map<string, Csv>();

  constructor(
    private readonly spec: string,
    private readonly onFile?: FileListener,
  ) {}

  sheet(path: Text, decimal?: Item): Sheet {
    const written = path.value.trim().replaceAll('\\', '/');
    if (!this.known.has(written)) this.known.set(written, this.read(written, path));
    return new Sheet(this.known.get(written)!, decimal && asChoice(decimal, '"decimal"', DECIMALS));
  }

  private read(written: string, { place }: Text): Csv {
    return readCsv(
      dataPath(this.spec, written),
      readDataFile(this.spec, written, place, this.onFile),
    );
  }
}

/** The text of a file that `spec` names at `place`. Without one, it was named by a command. */
export function readDataFile(
  spec: string,
  written: string,
  place?: Place,
  onFile?: FileListener,
): string {
  const file = dataPath(spec, written);
  let content: Uint8Array | undefined;
  try {
    const found = statSync(file);
    if (found.size > LIMITS.dataBytes)
      fail('limit', `${file} is larger than ${LIMITS.dataBytes} bytes`, place, 'thin its rows');
    if (!found.isFile())
      fail('unreadable-file', `${file} is not a file`, place, 'name a file of data');
    content = readFileSync(file);
  } catch (error) {
    if (error instanceof SpecError) throw error;
    fail(
      'unreadable-file',
      `cannot read ${file}: ${fileTrouble(error)}`,
      place,
      place ? 'the path is from the spec' : 'check the path',
    );
  } finally {
    onFile?.(written, content);
  }
  return decode(content);
}
