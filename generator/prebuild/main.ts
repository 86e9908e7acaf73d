/** The work that does not depend on the model, done once when the package is built. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { type Prebuilt, prebuiltPath } from '../emit/prebuilt.js';
import { pageScript } from './page.js';
import { splitRuntime } from './runtime.js';
import { compiledTemplates } from './templates.js';

const runtime = await splitRuntime();
const data: Prebuilt = { ...runtime, 'page-script': pageScript() };
const exported = new Set(
  runtime['runtime-index'].flatMap(({ name, isExported }) => (isExported ? name : [])),
);

mkdirSync(prebuiltPath(''), { recursive: true });
for (const [name, value] of Object.entries(data))
  writeFileSync(prebuiltPath(`${name}.json`), JSON.stringify(value));
for (const folder of ['module', 'page'] as const)
  writeFileSync(prebuiltPath(`${folder}-templates.cjs`), compiledTemplates(folder, exported));
