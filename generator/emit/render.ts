/** Templates to TypeScript, and TypeScript to the other forms. */
import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { compileFunction } from 'node:vm';
import type Handlebars from 'handlebars';
import type * as Sucrase from 'sucrase';
import { packagePath, readPackageFile } from '../package.js';
import type { Plan } from '../schemes/plan.js';
import { sharedRuntime, tsMorph } from './link.js';
import { moduleView } from './module.js';

let handlebars: typeof Handlebars | undefined;
const templates = new Map<string, Handlebars.TemplateDelegate>();

/** Values go in as they are: the views have already made a user's text safe for its place. */
export function render(name: string, view: object): string {
  if (!handlebars) {
    handlebars = (createRequire(import.meta.url)('handlebars') as typeof Handlebars).create();
    for (const file of readdirSync(packagePath('templates', 'module')).filter((each) =>
      each.endsWith('.hbs'),
    )) {
      const template = handlebars.compile(readPackageFile('templates', 'module', file), {
        noEscape: true,
        preventIndent: true,
      });
      templates.set(file.split('.')[0]!, template);
      handlebars.registerPartial(file.split('.')[0]!, template);
    }
  }
  return templates.get(name)!(view);
}

export function moduleSource(plan: Plan): string {
  const runtime = sharedRuntime();
  return runtime.link(render('module', moduleView(plan, runtime.exported)));
}

const BLANK_LINE = '//--blank--';

export function toJavaScriptFile(source: string): string {
  const { ts } = tsMorph();
  const compilerOptions = {
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.ES2022,
    newLine: ts.NewLineKind.LineFeed,
  };
  // The compiler drops blank lines and the comments of types, so both travel as statements.
  const marked = source.replace(/\n\n(?=\S)/g, `\n;${BLANK_LINE}\n`);
  return ts
    .transpileModule(marked, { compilerOptions })
    .outputText.replace(new RegExp(`^;? *${BLANK_LINE}$`, 'gm'), '');
}

export function toDeclarationFile(source: string): string {
  const { ts } = tsMorph();
  const compilerOptions = { target: ts.ScriptTarget.ES2022, newLine: ts.NewLineKind.LineFeed };
  return ts
    .transpileDeclaration(source, { compilerOptions })
    .outputText.replace(/^(?=\/\*\*|export )/gm, '\n')
    .replace(/\*\/\n\n(?=export )/g, '*/\n');
}

/**
 * The exports of a module, from the same source that `generate` writes. Sucrase only strips the
 * types, in a small part of the time that the compiler takes.
 */
export function instantiate<T>(source: string): T {
  const { transform } = createRequire(import.meta.url)('sucrase') as typeof Sucrase;
  const values = [...source.matchAll(/^export (?:const|function) (\w+)/gm)].map(([, name]) => name);
  const { code } = transform(source.replace(/^export /gm, ''), {
    transforms: ['typescript'],
    disableESTransforms: true,
  });
  return compileFunction(`'use strict'; ${code}\nreturn { ${values.join(', ')} };`, [], {
    filename: 'generated-module.js',
  })() as T;
}

export async function formatted(source: string): Promise<string> {
  const [prettier, babel, estree] = await Promise.all([
    import('prettier/standalone'),
    import('prettier/plugins/babel'),
    import('prettier/plugins/estree'),
  ]);
  return prettier.format(source, {
    parser: 'babel-ts',
    plugins: [babel, estree as object],
    singleQuote: true,
    printWidth: 100,
    endOfLine: 'lf',
  });
}
