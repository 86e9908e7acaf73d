// Fails if any source files import one another in a circle, even for types alone.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import process from 'node:process';
import ts from 'typescript';

const folders = process.argv.slice(2);
const files = folders.flatMap((folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => join(folder, name)),
);
const importsOf = (file) =>
  ts
    .preProcessFile(readFileSync(file, 'utf8'))
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName }) => join(dirname(file), fileName.replace(/\.js$/, '.ts')));

const unseen = new Set(files);
function visit(file, trail) {
  if (trail.includes(file)) {
    const circle = [...trail.slice(trail.indexOf(file)), file];
    process.stderr.write(`A circle of imports: ${circle.join(' → ')}\n`);
    process.exitCode = 1;
  } else if (unseen.delete(file)) for (const next of importsOf(file)) visit(next, [...trail, file]);
}
for (const file of files) visit(file, []);
