/** What prebuild/ leaves in dist/prebuilt, since it does not depend on the model. */
import { createRequire } from 'node:module';
import type Handlebars from 'handlebars';
import { packagePath } from '../package.js';

/** A top-level declaration of templates/runtime. */
export interface Declaration {
  readonly name: string;
  /** The others that it refers to. */
  readonly uses: readonly string[];
  /** Whether a template may use it. */
  readonly isExported: boolean;
  readonly isType: boolean;
  /** Whether only the generated tests need it. */
  readonly isCheck: boolean;
}

/** `bare` is JavaScript without comments or indentation, for what nobody reads. */
export type Form = 'ts' | 'js' | 'bare';

export interface Prebuilt extends Record<`runtime-${Form}`, Readonly<Record<string, string>>> {
  /** In an order in which each constant comes after those that it is made from. */
  readonly 'runtime-index': readonly Declaration[];
  /** The declaration file of the shared runtime. */
  readonly 'runtime-types': string;
  /** The page's own code, as one script. */
  readonly 'page-script': string;
}

export const prebuiltPath = (file: string): string => packagePath('dist', 'prebuilt', file);

const require = createRequire(import.meta.url);

export function prebuilt<Name extends keyof Prebuilt>(name: Name): Prebuilt[Name] {
  return require(prebuiltPath(`${name}.json`)) as Prebuilt[Name];
}

export const runtimeIndex = (): readonly Declaration[] => prebuilt('runtime-index');

/** The compiled templates of a folder, by their names. Each is a partial of the others too. */
export function prebuiltTemplates(
  folder: 'module' | 'page',
): Map<string, Handlebars.TemplateDelegate> {
  const handlebars = (require('handlebars/runtime.js') as typeof Handlebars).create();
  const specifications = require(prebuiltPath(`${folder}-templates.cjs`)) as Record<string, object>;
  const templates = new Map(
    Object.entries(specifications).map(([name, each]) => [name, handlebars.template(each)]),
  );
  for (const [name, each] of templates) handlebars.registerPartial(name, each);
  return templates;
}
