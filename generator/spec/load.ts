/** A spec from text or an object, and the bytes of a file. */
import { readFileSync, statSync } from 'node:fs';
import { stringify } from 'yaml';
import { buildModel } from './build.js';
import { fail, fileTrouble, Problems } from '../model/diagnostic.js';
import type { FileListener } from './data/paths.js';
import { readDraft } from './draft.js';
import { LIMITS } from '../model/limits.js';
import type { Model } from '../model/model.js';

/** Reads a spec from YAML or JSON text, or from the same as an object. `file` names it in errors, and data files are found from it. */
export function parseModel(
  spec: string | object,
  file: string = 'model.yaml',
  onFile?: FileListener,
): Model {
  const written =
    typeof spec === 'string'
      ? spec
      : stringify(spec, { lineWidth: 0, aliasDuplicateObjects: false });
  if (written.length > LIMITS.fileBytes) refuseSize(file);
  const text = written.replace(/^\ufeff/, '').replace(/\r\n?/g, '\n');
  const problems = new Problems();
  const model = problems.attempt(() =>
    buildModel(readDraft({ file, text }, problems, onFile), problems),
  );
  problems.raise();
  return model!;
}

export function readSpecFile(file: string, mostBytes: number = LIMITS.fileBytes): Uint8Array {
  try {
    if (statSync(file).size <= mostBytes) return readFileSync(file);
  } catch (error) {
    fail(
      'unreadable-file',
      `cannot read ${file}: ${fileTrouble(error)}`,
      undefined,
      'check the path, or make a spec with "stepsmith init"',
    );
  }
  refuseSize(file, mostBytes);
}

function refuseSize(file: string, mostBytes: number = LIMITS.fileBytes): never {
  fail('limit', `${file} is larger than ${mostBytes} bytes`);
}
