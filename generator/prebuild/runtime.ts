/** templates/runtime, split into its declarations: what each uses, and its text in each form. */
import { readdirSync } from 'node:fs';
import { transform } from 'esbuild';
import { Node, Project, type SourceFile, ts } from 'ts-morph';
import { toDeclarationFile, toJavaScriptFile } from '../emit/compiler.js';
import { formatted } from '../emit/format.js';
import type { Declaration, Prebuilt } from '../emit/prebuilt.js';
import { packagePath, readPackageFile } from '../package.js';

type Written = Declaration & { readonly text: string };

/** The identifiers under `node` that refer to a value or a type, rather than name a property. */
function references(node: ts.Node, found: Set<string> = new Set()): Set<string> {
  node.forEachChild((child) => {
    const { name, propertyName } = node as { name?: ts.Node; propertyName?: ts.Node };
    const isLabel =
      (child === name && !ts.isShorthandPropertyAssignment(node)) || child === propertyName;
    if (!ts.isIdentifier(child)) references(child, found);
    else if (!isLabel) found.add(child.text);
  });
  return found;
}

function declarationsIn(source: SourceFile): Written[] {
  const imported = source
    .getImportDeclarations()
    .flatMap((line) => line.getNamedImports().map((each) => each.getName()));
  const own = source.getStatements().flatMap((statement) => {
    const name = Node.isVariableStatement(statement)
      ? statement.getDeclarations()[0]!.getName()
      : Node.hasName(statement)
        ? statement.getName()
        : undefined;
    return name === undefined ? [] : [{ name, statement }];
  });
  const visible = new Set([...imported, ...own.map(({ name }) => name)]);
  return own.map(({ name, statement }) => {
    // The comment at the top of a file is set off by a blank line, and stays behind.
    const comment = source
      .getFullText()
      .slice(statement.getPos(), statement.getStart())
      .split('\n\n')
      .at(-1)!;
    const code = statement.getText();
    return {
      name,
      uses: [...references(statement.compilerNode)].filter((used) => visible.has(used)),
      isExported: code.startsWith('export '),
      isType: Node.isInterfaceDeclaration(statement) || Node.isTypeAliasDeclaration(statement),
      isCheck: source.getDirectory().getBaseName() === 'checks',
      text: comment.trimStart() + code.replace(/^export /, ''),
    };
  });
}

/** The public types come first, and a constant comes after the constants that it is made from. */
function inOrder(declarations: readonly Written[]): Written[] {
  const byName = new Map<string, Written>();
  for (const each of declarations) {
    if (byName.has(each.name)) throw new Error(`The runtime declares "${each.name}" twice`);
    byName.set(each.name, each);
  }
  const [seen, ordered] = [new Set<Written>(), [] as Written[]];
  const place = (declaration: Written): void => {
    if (seen.has(declaration)) return;
    seen.add(declaration);
    for (const used of declaration.uses) place(byName.get(used)!);
    ordered.push(declaration);
  };
  declarations.forEach(place);
  return ordered;
}

/** It keeps the names at the top level, and each statement as it is. */
async function bareJavaScript(source: string): Promise<string> {
  const options = { loader: 'ts', minifyWhitespace: true, minifyIdentifiers: true } as const;
  return (await transform(source, options)).code;
}

export async function splitRuntime(): Promise<Omit<Prebuilt, 'page-scripts' | 'digest'>> {
  const project = new Project({ useInMemoryFileSystem: true, skipLoadingLibFiles: true });
  const files = readdirSync(packagePath('templates', 'runtime'), {
    recursive: true,
    encoding: 'utf8',
  })
    .map((name) => name.replaceAll('\\', '/'))
    .filter((name) => name.endsWith('.ts'))
    .sort();
  const declarations = inOrder(
    [...new Set(['stepping/interface.ts', ...files])].flatMap((file) =>
      declarationsIn(project.createSourceFile(file, readPackageFile('templates', 'runtime', file))),
    ),
  );
  const inForm = async (
    change: (each: Written) => string | Promise<string>,
  ): Promise<Record<string, string>> =>
    Object.fromEntries(
      await Promise.all(
        declarations.map(async (each) => [each.name, (await change(each)).trim()] as const),
      ),
    );
  const types = declarations
    .filter(({ isCheck }) => !isCheck)
    .map(({ text, name, isExported }) => (isExported ? `${text}\nexport { ${name} };` : text));
  return {
    'runtime-index': declarations.map(({ name, uses, isExported, isType, isCheck }) => ({
      name,
      uses,
      isExported,
      isType,
      isCheck,
    })),
    'runtime-ts': await inForm(({ text }) => formatted(text)),
    'runtime-js': await inForm(({ text, isType }) =>
      isType ? '' : formatted(toJavaScriptFile(text)),
    ),
    'runtime-bare': await inForm(({ text, isType }) => (isType ? '' : bareJavaScript(text))),
    'runtime-types': await formatted(toDeclarationFile(types.join('\n\n'))),
  };
}
