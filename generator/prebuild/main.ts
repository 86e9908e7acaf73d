/** The work that does not depend on the model, done once when the package is built. */
import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Prebuilt } from '../emit/prebuilt.js';
import { prebuiltPath } from '../package.js';
import { writeBundles } from './bundles.js';
import { sourceDigest } from './digest.js';
import { pageBundle } from './page.js';
import { splitRuntime } from './runtime.js';
import { compiledTemplates } from './templates.js';

mkdirSync(prebuiltPath(''), { recursive: true });
const [page, worker] = [await pageBundle('main'), await pageBundle('worker')];
// The runtime is formatted by one of these.
await writeBundles([page]);

const runtime = await splitRuntime();
const scripts = { page: page.text, worker: worker.text };
const data: Prebuilt = { ...runtime, 'page-scripts': scripts, digest: sourceDigest() };
const exported = new Set(
  runtime['runtime-index'].flatMap(({ name, isExported }) => (isExported ? name : [])),
);

for (const [name, value] of Object.entries(data))
  writeFileSync(prebuiltPath(`${name}.json`), JSON.stringify(value));
for (const folder of ['module', 'page'] as const)
  writeFileSync(prebuiltPath(`${folder}-templates.cjs`), compiledTemplates(folder, exported));

// The one face that pictures use, out of a package of 12 MB.
const fonts = (file: string): string =>
  createRequire(import.meta.url).resolve(`dejavu-fonts-ttf/${file}`);
copyFileSync(fonts('ttf/DejaVuSans.ttf'), prebuiltPath('DejaVuSans.ttf'));
copyFileSync(fonts('LICENSE'), prebuiltPath('DejaVuSans.LICENSE'));
