/** Lets a bundler import a spec as its generated module. */
import { relative, resolve } from 'node:path';
import {
  createUnplugin,
  type UnpluginContext,
  type UnpluginContextMeta,
  type UnpluginOptions,
} from 'unplugin';
import { SpecError } from '../model/diagnostic.js';
import { declarationPath, outputOf } from '../build/output.js';
import { writeChanged } from '../build/write.js';

export interface Options {
  /** The paths that are specs. The default takes `*.model.yaml` and `*.model.yml`. */
  readonly include?: RegExp;
  /** Whether to write each spec's types beside it, for the editor and `tsc`. The default is true. */
  readonly declarations?: boolean;
}

const SPECS = /\.model\.ya?ml$/;
const INSTALLED = /[/\\]node_modules[/\\]/;

export const unplugin = createUnplugin<Options | undefined, false>(plugin);

function plugin(options: Options | undefined, meta: UnpluginContextMeta): UnpluginOptions {
  const { include = SPECS, declarations = true } = options ?? {};
  return {
    name: 'stepsmith',
    enforce: 'pre',
    // esbuild's filters are Go's, which lack parts of JavaScript's.
    esbuild: { loader: 'js', onLoadFilter: include === SPECS ? SPECS : undefined },
    load: {
      // A query such as `?raw` asks for the file itself, and a null byte marks a virtual module.
      filter: { id: { include, exclude: [/\?/, /^\0/] } },
      async handler(id) {
        this.addWatchFile(id);
        const spec = relative('.', id);
        try {
          const { files, warnings } = await outputOf(spec, {
            form: 'module',
            onInput: (path) => this.addWatchFile(resolve(path)),
          });
          for (const warning of warnings) this.warn(`${spec}: ${warning}`);
          if (declarations && !INSTALLED.test(id)) declare(spec, files[1]!.text, this);
          return files[0]!.text;
        } catch (error) {
          if (!(error instanceof SpecError)) throw error;
          report(error, id, meta.framework, this);
          return '';
        }
      },
    },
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
