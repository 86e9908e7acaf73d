/** Joining a model's code to the runtime: by a copy of what it uses, or by imports. */
import { type Declaration, type Form, prebuilt, runtimeIndex } from './prebuilt.js';

/** The stems of the shared files. No model's stem has a dot. */
export const SHARED = { runtime: 'stepsmith.runtime', checks: 'stepsmith.checks' } as const;

const RULE = `// ${'='.repeat(97)}`;
export const DIVIDER = `${RULE}\n// The runtime. Nothing below this line depends on the model.\n${RULE}`;

/** The declarations that are needed for `uses`, and no others. */
export function declarationsFor(uses: readonly string[]): Declaration[] {
  const byName = new Map(runtimeIndex().map((each) => [each.name, each]));
  const needed = new Set(uses);
  for (const name of needed) for (const used of byName.get(name)!.uses) needed.add(used);
  return runtimeIndex().filter(({ name }) => needed.has(name));
}

function textOf(declarations: readonly Declaration[], form: Form): string {
  const texts = prebuilt(`runtime-${form}`);
  return declarations
    .flatMap(({ name }) => texts[name] || [])
    .join(form === 'bare' ? '\n' : '\n\n');
}

export const runtimeFor = (uses: readonly string[], form: Form): string =>
  textOf(declarationsFor(uses), form);

/** One name to a line, as the formatter would set a long list. */
function listOf(declarations: readonly Declaration[], form: Form): string | undefined {
  const names = declarations
    .filter(({ isType }) => form === 'ts' || !isType)
    .toSorted((a, b) => (a.name.toLowerCase() < b.name.toLowerCase() ? -1 : 1))
    .map(({ name, isType }) => `  ${isType ? 'type ' : ''}${name},\n`);
  return names.length > 0 ? `{\n${names.join('')}}` : undefined;
}

export function importsFor(uses: readonly string[], form: Form): string {
  const used = runtimeIndex().filter(({ name }) => uses.includes(name));
  return Object.values(SHARED)
    .flatMap((stem) => {
      const list = listOf(
        used.filter(({ isCheck }) => isCheck === (stem === SHARED.checks)),
        form,
      );
      return list ? `import ${list} from './${stem}.js';\n` : [];
    })
    .join('');
}

/** A shared file is the same whatever the models, so that any number of runs can write to one folder. */
export function sharedFile(part: keyof typeof SHARED, form: Form): string {
  const own = runtimeIndex().filter(({ isCheck }) => isCheck === (part === 'checks'));
  const foreign = own
    .flatMap(({ uses }) => uses)
    .filter((used) => !own.some(({ name }) => name === used));
  const exports = listOf(
    own.filter(({ isExported }) => isExported),
    form,
  );
  return `${importsFor(foreign, form)}\n${textOf(own, form)}\n\nexport ${exports};\n`;
}
