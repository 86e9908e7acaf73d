import { execFileSync } from 'node:child_process';
import { readdirSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { runInNewContext } from 'node:vm';
import * as esbuild from 'esbuild';
import { rollup } from 'rollup';
import ts from 'typescript';
import * as vite from 'vite';
import { afterAll, beforeAll, expect, it, vi } from 'vitest';
import forEsbuild from '../../generator/plugins/esbuild.js';
import forRollup from '../../generator/plugins/rollup.js';
import forVite from '../../generator/plugins/vite.js';
import { project } from './project.js';

const { folder, write, read } = project();
const SPEC = 'equations:\n  hare: -hare\n';

beforeAll(() => {
  vi.stubEnv('STEPSMITH_CACHE', join(folder, 'cache'));
  symlinkSync(resolve('node_modules/webpack'), join(folder, 'node_modules/webpack'));
  write('lynx.model.yaml', SPEC);
  for (const [name, query] of [
    ['plain', ''],
    ['main', '?v=2'],
  ])
    write(
      `${name}.js`,
      `import { solve } from './lynx.model.yaml${query}';\nglobalThis.result = solve({ until: 1 }).y.hare.at(-1);`,
    );
});
afterAll(() => void vi.unstubAllEnvs());

function expectDecay(code) {
  const globals = {};
  runInNewContext(code, globals);
  expect(globals.result).toBeCloseTo(Math.exp(-1), 7);
}

const byVite = (build) =>
  vite.build({ root: folder, configFile: false, logLevel: 'silent', plugins: [forVite()], build });

/** Each gives its code and its source map. Rollup alone finds no file by a name with a query. */
const BUNDLERS = {
  async esbuild() {
    const options = { bundle: true, sourcemap: true, outfile: join(folder, 'esbuild.js') };
    await esbuild.build({
      ...options,
      entryPoints: [join(folder, 'main.js')],
      plugins: [forEsbuild()],
    });
    return [read('esbuild.js'), JSON.parse(read('esbuild.js.map'))];
  },
  async rollup() {
    const bundle = await rollup({ input: join(folder, 'plain.js'), plugins: [forRollup()] });
    const [{ code, map }] = (await bundle.generate({ format: 'iife', sourcemap: true })).output;
    return [code, map];
  },
  async vite() {
    const lib = { entry: 'main.js', formats: ['iife'], name: 'app', fileName: () => 'vite.js' };
    await byVite({ lib, sourcemap: true });
    return [read('dist/vite.js'), JSON.parse(read('dist/vite.js.map'))];
  },
  'webpack, by require'() {
    write(
      'build.cjs',
      `const plugins = [require('stepsmith/webpack')()];
      const output = { path: __dirname, filename: 'webpack.js' };
      require('webpack')({ mode: 'none', devtool: 'source-map', entry: './main.js', output, plugins }, () => {});`,
    );
    execFileSync(process.execPath, ['build.cjs'], { cwd: folder });
    return [read('webpack.js'), JSON.parse(read('webpack.js.map'))];
  },
};

it.each(Object.keys(BUNDLERS))('%s maps the code to a name of its own', async (name) => {
  const [code, { sources, sourcesContent }] = await BUNDLERS[name]();
  expectDecay(code);
  const at = sourcesContent.findIndex((text) => text?.includes('function solve'));
  expect(sources[at]).toMatch(/lynx\.model\.yaml\.generated\.js$/);
});

it('Vite bundles a spec into a worker', async () => {
  write('page.js', "new Worker(new URL('./main.js', import.meta.url), { type: 'module' });");
  await byVite({ outDir: 'site', rollupOptions: { input: join(folder, 'page.js') } });
  const worker = readdirSync(join(folder, 'site/assets')).find((file) => file.startsWith('main'));
  expectDecay(read(`site/assets/${worker}`));
});

it('the types of the plugins compile without skipLibCheck', () => {
  const use = "stepsmith({ declarations: false });\nstepsmith({ include: 'text' });";
  write('use.mts', `import stepsmith from 'stepsmith/esbuild';\n${use}`);
  write('use.cts', `import stepsmith = require('stepsmith/webpack');\n${use}`);
  const program = ts.createProgram(
    ['use.mts', 'use.cts'].map((file) => join(folder, file)),
    {
      module: ts.ModuleKind.NodeNext,
      strict: true,
      skipDefaultLibCheck: true,
      types: ['node'],
      typeRoots: [resolve('node_modules/@types')],
    },
  );
  expect(ts.getPreEmitDiagnostics(program).map(({ messageText }) => messageText)).toEqual(
    Array(2).fill("Type 'string' is not assignable to type 'RegExp'."),
  );
});
