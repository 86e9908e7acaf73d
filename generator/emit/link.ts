/** Copies into a file the declarations of templates/runtime that it uses, and no others. */
import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import type * as TsMorph from 'ts-morph';
import { packagePath, readPackageFile } from '../package.js';

let loaded: typeof TsMorph | undefined;

export function tsMorph(): typeof TsMorph {
  return (loaded ??= createRequire(import.meta.url)('ts-morph') as typeof TsMorph);
}

interface Declaration {
  readonly name: string;
  readonly text: string;
  readonly uses: readonly string[];
}

/** The identifiers under `node` that refer to a value or a type, rather than name a property. */
function references(node: TsMorph.ts.Node, found: Set<string> = new Set()): Set<string> {
  const { ts } = tsMorph();
  node.forEachChild((child) => {
    const { name, propertyName } = node as {
      name?: TsMorph.ts.Node;
      propertyName?: TsMorph.ts.Node;
    };
    const isLabel =
      (child === name && !ts.isShorthandPropertyAssignment(node)) || child === propertyName;
    if (!ts.isIdentifier(child)) references(child, found);
    else if (!isLabel) found.add(child.text);
  });
  return found;
}

export class Runtime {
  private readonly project = new (tsMorph().Project)({
    useInMemoryFileSystem: true,
    skipLoadingLibFiles: true,
  });
  private readonly declarations = new Map<string, Declaration>();
  /** The names that a template may use. */
  readonly exported: string[] = [];

  constructor() {
    const files = readdirSync(packagePath('templates', 'runtime'), {
      recursive: true,
      encoding: 'utf8',
    });
    for (const file of files
      .map((name) => name.replaceAll('\\', '/'))
      .filter((name) => name.endsWith('.ts'))
      .sort())
      this.read(file);
  }

  private read(file: string): void {
    const { Node } = tsMorph();
    const source = this.project.createSourceFile(
      file,
      readPackageFile('templates', 'runtime', file),
    );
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
    for (const { name, statement } of own) {
      if (this.declarations.has(name)) throw new Error(`The runtime declares "${name}" twice`);
      // The comment at the top of a file is set off by a blank line, and stays behind.
      const comment = source
        .getFullText()
        .slice(statement.getPos(), statement.getStart())
        .split('\n\n')
        .at(-1)!;
      const code = statement.getText();
      if (code.startsWith('export ')) this.exported.push(name);
      const uses = [...references(statement.compilerNode)].filter((used) => visible.has(used));
      this.declarations.set(name, {
        name,
        text: comment.trimStart() + code.replace(/^export /, ''),
        uses,
      });
    }
  }

  /** `text` followed by what it needs, in the order of the runtime's files. */
  link(text: string): string {
    const source = this.project.createSourceFile('linked.ts', text, { overwrite: true });
    const needed = new Set(
      [...references(source.compilerNode)].filter((name) => this.exported.includes(name)),
    );
    for (const name of needed)
      for (const used of this.declarations.get(name)!.uses) needed.add(used);
    const ordered = new Set<Declaration>();
    // A constant must come after the constants that it is made from.
    const place = (declaration: Declaration, trail: readonly Declaration[]): void => {
      if (ordered.has(declaration) || trail.includes(declaration)) return;
      for (const used of declaration.uses)
        place(this.declarations.get(used)!, [...trail, declaration]);
      ordered.add(declaration);
    };
    for (const declaration of this.declarations.values())
      if (needed.has(declaration.name)) place(declaration, []);
    return [text, ...[...ordered].map((declaration) => declaration.text)].join('\n\n');
  }
}

let runtime: Runtime | undefined;

export function sharedRuntime(): Runtime {
  return (runtime ??= new Runtime());
}
