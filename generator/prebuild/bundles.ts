/** Node takes about a millisecond to load a file, so what every run loads is joined into a few. */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build, type BuildOptions, type Metafile } from 'esbuild';
import { packagePath, prebuiltPath, readPackageFile } from '../package.js';

/** Libraries that are loaded at their first use, each cut down to what is called. So none of them need be installed. */
const LIBRARIES = {
  'formula-parser': `import { create, parseDependencies } from 'mathjs/number';
    export const { parse } = create({ parseDependencies });`,
  'formula-evaluator': `module.exports = require('mathjs/lib/browser/math.js');`,
  formatter: `import * as babel from 'prettier/plugins/babel';
    import * as estree from 'prettier/plugins/estree';
    export { format } from 'prettier/standalone';
    export const plugins = [babel, estree];`,
  'xml-parser': `export { DOMParser } from '@xmldom/xmldom';`,
  'type-stripper': `export { transform } from 'sucrase';`,
  'template-runner': `export { default } from 'handlebars/runtime.js';`,
};

/** The libraries that every command needs. */
const IN_THE_COMMAND = ['commander', 'fastest-levenshtein', 'yaml'];

const COMMON = {
  absWorkingDir: packagePath(),
  bundle: true,
  platform: 'node',
  target: 'node20',
  metafile: true,
  logLevel: 'error',
} as const satisfies BuildOptions;

function libraryBundle([name, contents]: [string, string]): Promise<{ metafile: Metafile }> {
  return build({
    ...COMMON,
    stdin: { contents, resolveDir: packagePath() },
    outfile: prebuiltPath(`${name}.cjs`),
    format: 'cjs',
    minifyWhitespace: true,
  });
}

/** It takes the place of the compiled main.js, whose path stored Slurm jobs name. */
function commandBundle(): Promise<{ metafile: Metafile }> {
  const { dependencies } = JSON.parse(readPackageFile('package.json')) as { dependencies: object };
  return build({
    ...COMMON,
    entryPoints: ['generator/cli/main.ts'],
    outdir: 'dist/generator/cli',
    chunkNames: 'parts/[name]-[hash]',
    format: 'esm',
    splitting: true,
    external: Object.keys(dependencies).filter((name) => !IN_THE_COMMAND.includes(name)),
    // Those libraries are CommonJS, and require Node's own modules.
    banner: {
      js: `import { createRequire as requireFor } from 'node:module';\nconst require = requireFor(import.meta.url);`,
    },
  });
}

function licencesOf(bundles: readonly { metafile: Metafile }[]): string {
  const folders = bundles
    .flatMap(({ metafile }) => Object.keys(metafile.inputs))
    .flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
  const texts = [...new Set(folders)].sort().flatMap((folder) =>
    readdirSync(packagePath(folder))
      .filter((file) => /^(licen[cs]e|notice)/i.test(file))
      .map(
        (file) =>
          `${folder.split('node_modules/').at(-1)}\n\n${readFileSync(join(packagePath(folder), file), 'utf8')}`,
      ),
  );
  return texts.join('\n\n');
}

/** The file of licences covers the `others` too. */
export async function writeBundles(others: readonly { metafile: Metafile }[]): Promise<void> {
  const bundles = await Promise.all([
    commandBundle(),
    ...Object.entries(LIBRARIES).map(libraryBundle),
  ]);
  writeFileSync(prebuiltPath('LICENSES.txt'), licencesOf([...bundles, ...others]));
}
