/** The page's own code, with the parts of Plot and D3 that it uses, as two scripts. */
import { build, type Metafile } from 'esbuild';
import { packagePath } from '../package.js';

const CREDIT =
  '/* Has Observable Plot, © Observable, Inc., and D3, © Mike Bostock. ISC licence. */';

export async function pageBundle(
  entry: 'main' | 'worker',
): Promise<{ text: string; metafile: Metafile }> {
  const { outputFiles, metafile } = await build({
    absWorkingDir: packagePath(),
    entryPoints: [`templates/page/browser/${entry}.ts`],
    bundle: true,
    format: 'iife',
    target: 'es2022',
    minify: true,
    charset: 'utf8',
    banner: { js: entry === 'main' ? CREDIT : '' },
    metafile: true,
    write: false,
    logLevel: 'error',
  });
  return { text: outputFiles[0]!.text, metafile };
}
