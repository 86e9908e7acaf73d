/** An SBML or XPPAUT file as a spec. The spec's text is the only thing that goes on from here. */
import { extname } from 'node:path';
import { fail, Problems, type Source, SpecError } from '../model/diagnostic.js';
import type { FileListener } from '../spec/data/paths.js';
import { parseModel } from '../spec/load.js';
import type { Model } from '../model/model.js';
import { translateSbml } from './sbml/translate.js';
import { signedNames } from './signed.js';
import { addClock, spellings } from './spelling.js';
import { freezeStarts } from './starts.js';
import type { Translation } from './translation.js';
import { type Line, writeSpec } from './write.js';
import { translateXppaut } from './xppaut/translate.js';

export type Format = 'sbml' | 'xppaut';

export interface Imported {
  readonly spec: string;
  readonly model: Model;
  /** Each choice that the import had to make. The spec has them as comments. */
  readonly notes: readonly string[];
}

export function convert(
  written: string,
  file: string,
  format: Format,
  onFile?: FileListener,
): Imported {
  const source: Source = { file, text: written.replace(/^\ufeff/, '').replace(/\r\n?/g, '\n') };
  try {
    return complete(format === 'sbml' ? translateSbml(source) : translateXppaut(source, onFile));
  } catch (error) {
    if (!(error instanceof RangeError && /call stack/.test(error.message))) throw error;
    fail('limit', `the formulas of ${file} are nested too deeply`, undefined, 'simplify them');
  }
}

function complete(translation: Translation): Imported {
  freezeStarts(translation);
  addClock(translation);
  const spellingOf = spellings(translation);
  const readWith = (signed: readonly string[]): ReturnType<typeof read> =>
    read(writeSpec(translation, spellingOf, signed), translation);
  const plain = new Problems().attempt(() => readWith([]));
  // Only with every variable signed can a spec be read whatever its initial values are.
  const all = translation.withRole('species').map((s) => spellingOf(s).declared(s.name));
  const signed = signedNames((plain ?? readWith(all)).model);
  if (signed.length > 0) {
    const [names, verb] = [
      signed.map((n) => `"${n}"`).join(', '),
      signed.length > 1 ? 'are' : 'is',
    ];
    translation.notes.add(
      `${names} can go negative, and ${verb} listed under "signed": stepped with no claim of positivity.`,
    );
  }
  return {
    ...(plain && signed.length === 0 ? plain : readWith(signed)),
    notes: [...translation.notes],
  };
}

/** An error in the spec is reported at the place in the imported file that its line came from. */
function read(lines: readonly Line[], { place }: Translation): { spec: string; model: Model } {
  const spec = lines.map(({ text }) => `${text}\n`).join('');
  // Later errors quote the spec. The model is named by what comes before the first dot.
  const { file } = place.source;
  const label = extname(file) ? `${file} (as imported)` : `${file}.yaml`;
  try {
    return { spec, model: parseModel(spec, label) };
  } catch (error) {
    if (!(error instanceof SpecError)) throw error;
    const problems = new Problems();
    // A fault in a definition comes again with each formula that uses it.
    const distinct = error.diagnostics.filter(
      ({ message }, k, all) => all.findIndex((other) => other.message === message) === k,
    );
    for (const { code, message, line = 0, suggestion } of distinct)
      problems.add(code, message, lines[line - 1]?.place ?? place, suggestion);
    problems.raise();
    throw error;
  }
}
