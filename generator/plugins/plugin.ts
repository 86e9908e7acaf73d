/** Lets a bundler import a spec as its generated module. */
import { basename, relative, resolve } from 'node:path';
import {
  createUnplugin,
  type SourceMapCompact,
  type UnpluginContext,
  type UnpluginContextMeta,
  type UnpluginInstance,
  type UnpluginOptions,
} from 'unplugin';
import { SpecError } from '../model/diagnostic.js';
import { declarationPath, outputOf } from '../build/output.js';
import { writeChanged } from '../build/write.js';
import type { Options } from './options.js';

const SPECS = /\.model\.ya?ml$/;
/** A query such as `?v=2` only tells versions apart. A bare word, as in `?raw`, asks for something else. */
const VERSION_QUERY = /\?(import|[^&=]+=[^&]*)(&(import|[^&=]+=[^&]*))*$/;
const INSTALLED = /[/\\]node_modules[/\\]/;

export const unplugin: UnpluginInstance<Options | undefined, false> = createUnplugin<
  Options | undefined,
  false
>(plugin);

function plugin(options: Options | undefined, meta: UnpluginContextMeta): UnpluginOptions {
  const { include = SPECS, declarations = true } = options ?? {};
  return {
    name: 'stepsmith',
    enforce: 'pre',
    // esbuild's filters are Go's, which lack parts of JavaScript's.
    esbuild: { loader: 'js', onLoadFilter: include === SPECS ? SPECS : undefined },
    // Vite bundles a worker with plugins of its own.
    vite: { config: () => ({ worker: { plugins: () => [unplugin.vite(options)] } }) },
    loadInclude(request) {
      const id = request.replace(VERSION_QUERY, '');
      // A null byte marks a virtual module.
      return !/\?|^\0/.test(id) && id.replaceAll('\\', '/').search(include) >= 0;
    },
    load: {
      async handler(request) {
        const id = request.replace(VERSION_QUERY, '');
        this.addWatchFile(id);
        const spec = relative('.', id);
        try {
          const { files, warnings } = await outputOf(spec, {
            form: 'module',
            onInput: (path) => this.addWatchFile(resolve(path)),
          });
          for (const warning of warnings) this.warn(`${spec}: ${warning}`);
          if (declarations && !INSTALLED.test(id)) declare(spec, files[1]!.text, this);
          return { code: files[0]!.text, map: ownMap(id, files[0]!.text) };
        } catch (error) {
          if (!(error instanceof SpecError)) throw error;
          report(error, id, meta.framework, this);
          return '';
        }
      },
    },
  };
}

/** Maps each line to itself under another name. Without it, a bundle's map would show this code as the spec's text. */
function ownMap(id: string, code: string): SourceMapCompact {
  return {
    version: 3,
    sources: [`${basename(id)}.generated.js`],
    sourcesContent: [code],
    names: [],
    mappings: `AAAA${';AACA'.repeat(code.split('\n').length - 1)}`,
  };
}

/** The bundle is right without the types, so a read-only source tree does not stop a build. */
function declare(spec: string, text: string, context: UnpluginContext): void {
  try {
    writeChanged([{ path: declarationPath(spec), text }]);
  } catch (error) {
    if (!(error instanceof SpecError)) throw error;
    context.warn(`${spec} has no types: ${error.diagnostics[0]!.message}`);
  }
}

/** Bundlers count columns from zero. A stack trace would point into stepsmith, so there is none. */
function report(error: SpecError, id: string, bundler: string, context: UnpluginContext): void {
  const { diagnostics } = error;
  const locate = ({ line, column = 1 }: (typeof diagnostics)[number]) =>
    line === undefined ? undefined : { file: id, line, column: column - 1 };
  if (bundler === 'esbuild') {
    for (const each of diagnostics) context.error({ message: each.text, loc: locate(each) });
    return;
  }
  const failure = Object.assign(new Error(error.message), { stack: '', hideStack: true });
  // webpack reports a thrown error once; one that is emitted also fails every import of the spec.
  if (bundler === 'webpack') throw failure;
  context.error(Object.assign(failure, { id, loc: locate(diagnostics[0]!) }));
}
