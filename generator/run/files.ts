/** The files that `generate` writes for a model. */
import { formatted, moduleSource, toDeclarationFile, toJavaScriptFile } from '../emit/render.js';
import type { Plan } from '../schemes/plan.js';
import { testSource } from '../verify/checks.js';
import { fileStem, MARK } from './mark.js';

export interface GeneratedFile {
  readonly path: string;
  readonly text: string;
}

export type Language = 'ts' | 'js';

export async function filesOf(plan: Plan, language: Language): Promise<GeneratedFile[]> {
  const stem = fileStem(plan.system.model.name);
  const module = moduleSource(plan);
  const test = testSource(plan, `./${stem}.js`);
  const sources: [string, string][] =
    language === 'ts'
      ? [
          ['.ts', module],
          ['.test.ts', test],
        ]
      : [
          ['.js', toJavaScriptFile(module)],
          ['.d.ts', toDeclarationFile(module)],
          ['.test.js', toJavaScriptFile(test)],
        ];
  return Promise.all(
    sources.map(async ([ending, source]) => ({
      path: stem + ending,
      text: `${MARK}\n${await formatted(source)}`,
    })),
  );
}
