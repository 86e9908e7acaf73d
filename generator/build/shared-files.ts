/** The files that modules and tests import under `--runtime shared`. */
import { SHARED, sharedFile } from '../emit/link.js';
import { prebuilt } from '../emit/prebuilt.js';
import { type GeneratedFile, type Language, MARK } from './generated-file.js';

export function sharedFiles(language: Language): GeneratedFile[] {
  const texts = new Map([
    [`${SHARED.runtime}.${language}`, sharedFile('runtime', language)],
    [`${SHARED.checks}.${language}`, sharedFile('checks', language)],
  ]);
  if (language === 'js') texts.set(`${SHARED.runtime}.d.ts`, prebuilt('runtime-types'));
  return [...texts].map(([path, text]) => ({ path, text: `${MARK}\n${text}` }));
}
