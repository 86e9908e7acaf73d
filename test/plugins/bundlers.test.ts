import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import * as esbuild from 'esbuild';
import { rollup, watch } from 'rollup';
import ts from 'typescript';
import * as vite from 'vite';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import webpack from 'webpack';
import forEsbuild from '../../generator/plugins/esbuild.js';
import forRollup from '../../generator/plugins/rollup.js';
import forVite from '../../generator/plugins/vite.js';
import forWebpack from '../../generator/plugins/webpack.js';
import { workspace } from '../cli/workspace.js';

const { folder, write, read } = workspace();
const PATIENCE = { timeout: 60_000, interval: 20 };

beforeAll(() => void vi.stubEnv('STEPSMITH_CACHE', join(folder, 'cache')));
afterAll(() => void vi.unstubAllEnvs());

const decay = (k) => `parameters: { µ: ${k} }\nequations:\n  hare: -µ * hare\n`;
const broken = 'parameters: { k: 1 }\nequations:\n  hare: -k * hair\n';

function app(name, spec = decay(1)) {
  write(`${name}/lynx.model.yaml`, spec);
  write(
    `${name}/main.js`,
    "import { solve } from './lynx.model.yaml';\nglobalThis.result = solve({ until: 1 }).y.hare.at(-1);",
  );
  return { root: join(folder, name), entry: join(folder, name, 'main.js') };
}

function resultOf(code) {
  const globals = {};
  runInNewContext(code, globals);
  return globals.result;
}

/** Each starts its bundler's own watcher, tells `seen` of every bundle or error, and gives a way to stop. */
const WATCHERS = {
  async esbuild({ entry }, seen) {
    const observer = {
      name: 'observer',
      setup: (build) =>
        build.onEnd(({ errors: [error], outputFiles }) =>
          seen(
            error
              ? { error: error.text, line: error.location.line }
              : { code: outputFiles[0].text },
          ),
        ),
    };
    const plugins = [forEsbuild(), observer];
    const context = await esbuild.context({
      entryPoints: [entry],
      bundle: true,
      write: false,
      logLevel: 'silent',
      plugins,
    });
    await context.watch();
    return () => context.dispose();
  },
  rollup({ root, entry }, seen) {
    const file = join(root, 'out.js');
    return follow(
      watch({ input: entry, output: { file, format: 'iife' }, plugins: [forRollup()] }),
      file,
      seen,
    );
  },
  async vite({ root, entry }, seen) {
    const lib = { entry, formats: ['iife'], name: 'app', fileName: () => 'out.js' };
    const watcher = await vite.build({
      root,
      configFile: false,
      logLevel: 'silent',
      plugins: [forVite()],
      build: { lib, watch: {} },
    });
    return follow(watcher, join(root, 'dist/out.js'), seen);
  },
  webpack({ root, entry }, seen) {
    const compiler = webpack({
      mode: 'none',
      context: root,
      entry,
      output: { path: root, filename: 'out.js' },
      plugins: [forWebpack()],
    });
    const watching = compiler.watch(
      {},
      (
        _,
        {
          compilation: {
            errors: [error],
          },
        },
      ) =>
        seen(
          error ? { error: error.message } : { code: readFileSync(join(root, 'out.js'), 'utf8') },
        ),
    );
    return () => new Promise((done) => watching.close(done));
  },
};

function follow(watcher, file, seen) {
  watcher.on('event', ({ code, error, result }) => {
    if (code === 'ERROR')
      seen({ error: error.message, line: (error.errors?.[0] ?? error).loc.line });
    if (code === 'BUNDLE_END') seen({ code: readFileSync(file, 'utf8') });
    return result?.close();
  });
  return () => watcher.close();
}

it.each(Object.keys(WATCHERS))(
  '%s bundles a spec, reports its line when it breaks, recovers, and follows its data',
  async (name) => {
    const paths = app(name, Buffer.from(`\ufeff${decay(1)}`, 'utf16le'));
    let latest = {};
    const stop = await WATCHERS[name](paths, (event) => (latest = event));
    // A watcher may not be listening yet when its first build ends, so a save is repeated until it is seen.
    const save = (text, check, file = 'lynx.model.yaml') =>
      vi.waitFor(async () => {
        writeFileSync(join(paths.root, file), text);
        await vi.waitFor(check, { ...PATIENCE, timeout: 3000 });
      }, PATIENCE);
    try {
      await vi.waitFor(() => expect(latest).not.toEqual({}), PATIENCE);
      expect(resultOf(latest.code)).toBeCloseTo(Math.exp(-1), 7);
      expect(read(`${name}/lynx.model.yaml.d.ts`)).toContain("readonly ['hare']");

      await save(broken, () =>
        expect(latest.error).toContain('lynx.model.yaml:3:14 error[unknown-name]'),
      );
      expect(latest.error).not.toMatch(/^\s+at /m);
      if (name !== 'webpack') expect(latest.line).toBe(3);

      await save(decay(2), () => expect(resultOf(latest.code)).toBeCloseTo(Math.exp(-2), 7));

      const decaysAt = (k) => () => expect(resultOf(latest.code)).toBeCloseTo(Math.exp(-k), 7);
      writeFileSync(join(paths.root, 'k.csv'), 't,k\n0,3');
      await save('data: { k: { file: k.csv } }\nequations: { hare: -k * hare }', decaysAt(3));
      await save('t,k\n0,4', decaysAt(4), 'k.csv');
    } finally {
      await stop();
    }
  },
);

it("Vite's dev server follows a change, and leaves ?raw alone", async () => {
  const { root } = app('serve');
  const server = await vite.createServer({
    root,
    configFile: false,
    logLevel: 'silent',
    cacheDir: join(root, '.vite'),
    plugins: [forVite()],
    server: { middlewareMode: true, ws: false },
  });
  try {
    expect((await server.ssrLoadModule('/lynx.model.yaml')).defaults).toEqual({ μ: 1 });
    expect((await server.ssrLoadModule('/lynx.model.yaml?raw')).default).toBe(decay(1));
    await vi.waitFor(
      async () => {
        write('serve/lynx.model.yaml', decay(2));
        expect((await server.ssrLoadModule('/lynx.model.yaml')).defaults).toEqual({ μ: 2 });
      },
      { ...PATIENCE, interval: 200 },
    );
  } finally {
    await server.close();
  }
});

describe('types', () => {
  const build = (input, options, onwarn) =>
    rollup({ input, plugins: [forRollup(options)], onwarn });

  it.each([
    ['bundler', { module: 'esnext', moduleResolution: 'bundler' }],
    ['nodenext', { module: 'nodenext', allowArbitraryExtensions: true }],
  ])("carry the model's names under %s resolution", async (name, own) => {
    const { root, entry } = app(name);
    const compilerOptions = {
      ...own,
      strict: true,
      types: [],
      lib: ['es2022'],
      skipDefaultLibCheck: true,
    };
    write(`${name}/tsconfig.json`, JSON.stringify({ compilerOptions }));
    write(
      `${name}/use.mts`,
      "import { solve } from './lynx.model.yaml';\nconst { y } = solve({ until: 1 });\ny.hare;\ny.wolf;",
    );
    await build(entry);
    const { options } = ts.convertCompilerOptionsFromJson(compilerOptions, root);
    const faults = ts.getPreEmitDiagnostics(ts.createProgram([join(root, 'use.mts')], options));
    expect(faults.map(({ messageText }) => messageText)).toEqual([
      expect.stringContaining("'wolf' does not exist"),
    ]);
  });

  it("never replace a user's own", async () => {
    const { entry } = app('own');
    write('own/lynx.model.yaml.d.ts', 'mine');
    const warnings = [];
    await build(entry, {}, ({ message }) => warnings.push(message));
    expect(warnings).toEqual([expect.stringContaining('not written by stepsmith')]);
    expect(read('own/lynx.model.yaml.d.ts')).toBe('mine');
  });

  it('can be turned off, and other files taken for specs', async () => {
    write('plain/lynx.yml', decay(1));
    const bundle = await build(join(folder, 'plain/lynx.yml'), {
      include: /\.yml$/,
      declarations: false,
    });
    expect((await bundle.generate({})).output[0].exports).toContain('createStepper');
    expect(existsSync(join(folder, 'plain/lynx.yml.d.ts'))).toBe(false);
  });
});
