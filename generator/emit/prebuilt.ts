/** What prebuild/ leaves in dist/prebuilt, since it does not depend on the model. */
import type Handlebars from 'handlebars';
import { loadPrebuilt } from '../package.js';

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

/** `bare` is JavaScript without comments, spaces or long local names, for the page. */
export type Form = 'ts' | 'js' | 'bare';

export interface Prebuilt extends Record<`runtime-${Form}`, Readonly<Record<string, string>>> {
  /** In an order in which each constant comes after those that it is made from. */
  readonly 'runtime-index': readonly Declaration[];
  /** The declaration file of the shared runtime. */
  readonly 'runtime-types': string;
  /** The page's own code, and that of its workers. */
  readonly 'page-scripts': { readonly page: string; readonly worker: string };
  /** A digest of the generator itself. Its version would not do: a checkout changes under one version. */
  readonly digest: string;
}

export function prebuilt<Name extends keyof Prebuilt>(name: Name): Prebuilt[Name] {
  return loadPrebuilt(`${name}.json`);
}

export const runtimeIndex = (): readonly Declaration[] => prebuilt('runtime-index');

/** The compiled templates of a folder, by their names. Each is a partial of the others too. */
export function prebuiltTemplates(
  folder: 'module' | 'page',
): Map<string, Handlebars.TemplateDelegate> {
  const handlebars = loadPrebuilt<{ default: typeof Handlebars }>(
    'template-runner.cjs',
  ).default.create();
  const specifications = loadPrebuilt<Record<string, object>>(`${folder}-templates.cjs`);
  const templates = new Map(
    Object.entries(specifications).map(([name, each]) => [name, handlebars.template(each)]),
  );
  for (const [name, each] of templates) handlebars.registerPartial(name, each);
  return templates;
}
