/** A model from a file in any format that we read. */
import { fileURLToPath } from 'node:url';
import type { FileListener } from '../spec/data/paths.js';
import { decode } from '../spec/text/decode.js';
import { fail } from '../model/diagnostic.js';
import { parseModel, readSpecFile } from '../spec/load.js';
import type { Model } from '../model/model.js';
import { convert, type Format, type Imported } from './convert.js';

/** Annotations can make an SBML file many times the size of its model. */
const XML_BYTES = 50_000_000;
const XML_FILE = /\.(xml|sbml)$/i;

export interface LoadOptions {
  /** Called with each note on an SBML or XPPAUT file, such as that a variable is signed. */
  readonly onNote?: (note: string) => void;
  /** Called with each data file that the model names. */
  readonly onFile?: FileListener;
}

function open(path: string | URL): { file: string; text: string; format?: Format } {
  const file = typeof path === 'string' ? path : fileURLToPath(path);
  const text = decode(readSpecFile(file, XML_FILE.test(file) ? XML_BYTES : undefined));
  if (/\.(ode|xpp)$/i.test(file)) return { file, text, format: 'xppaut' };
  const isXml = XML_FILE.test(file) || /^\s*<(\?xml|!--|!DOCTYPE|(\w+:)?sbml)/.test(text);
  return { file, text, format: isXml ? 'sbml' : undefined };
}

/** Reads a spec in YAML or JSON, an SBML file, or an XPPAUT `.ode` file. */
export function loadModel(path: string | URL, options?: LoadOptions): Model {
  const { file, text, format } = open(path);
  if (!format) return parseModel(text, file, options?.onFile);
  const { model, notes } = convert(text, file, format, options?.onFile);
  for (const note of notes) options?.onNote?.(note);
  return model;
}

/** An SBML or XPPAUT file as the text of a spec. */
export function importModel(path: string | URL): Imported {
  const { file, text, format } = open(path);
  if (!format) {
    fail(
      'unsupported',
      `${file} is neither SBML nor XPPAUT`,
      undefined,
      'the name of an XPPAUT file must end in .ode; a spec needs no import',
    );
  }
  return convert(text, file, format);
}
