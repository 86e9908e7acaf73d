/** What stepsmith costs a build: the time of `generate`, and the size of a bundle. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { packagePath } from '../generator/package.js';

const COMMAND = packagePath('dist', 'generator', 'cli', 'main.js');
const SPEC = packagePath('spec', 'rosenzweig-macarthur.yaml');
const REPEATS = 11;

function milliseconds(folder: string, args: readonly string[]): number {
  const env = { ...process.env, STEPSMITH_CACHE: join(folder, 'cache') };
  const start = performance.now();
  execFileSync(process.execPath, args, { cwd: folder, env, stdio: 'pipe' });
  return performance.now() - start;
}

function medianTime(folder: string, args: readonly string[]): number {
  const times = Array.from({ length: REPEATS }, () => milliseconds(folder, args));
  return times.sort((a, b) => a - b)[REPEATS >> 1]!;
}

async function bundleOf(resolveDir: string, name: string): Promise<Uint8Array> {
  const { outputFiles } = await build({
    stdin: { contents: `export { ${name} } from './rosenzweig-macarthur.ts';`, resolveDir },
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
  });
  return outputFiles[0]!.contents;
}

const row = (label: string, value: string): void => console.log(`  ${label.padEnd(34)}${value}`);
const kilobytes = ({ length }: Uint8Array): string => `${(length / 1000).toFixed(2)} kB`;

export async function run(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'stepsmith-bench-'));
  const generate = [COMMAND, 'generate', SPEC, '--out'];
  try {
    console.log(`generate, two species (whole process; median of ${REPEATS} after the first)`);
    const times = {
      'first run': milliseconds(folder, [...generate, 'auto']),
      'up to date (target 300 ms)': medianTime(folder, [...generate, 'auto']),
      'up to date, --check': medianTime(folder, [...generate, 'auto', '--check']),
      'Node alone': medianTime(folder, ['-e', '0']),
    };
    for (const [label, time] of Object.entries(times)) row(label, `${time.toFixed(0)} ms`);

    console.log('Bundle by esbuild, minified / and gzipped (target for createStepper: 5 kB)');
    for (const scheme of ['pesn', 'hoang-ehrhardt', 'mprk22']) {
      milliseconds(folder, [...generate, scheme, '--scheme', scheme]);
      for (const name of ['createStepper', 'solve']) {
        const bundle = await bundleOf(join(folder, scheme), name);
        row(
          `${scheme}, ${name}`,
          `${kilobytes(bundle)} / ${kilobytes(gzipSync(bundle, { level: 9 }))}`,
        );
      }
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}
