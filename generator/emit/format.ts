import type * as Prettier from 'prettier/standalone';
import type { Plugin } from 'prettier';
import { loadPrebuilt } from '../package.js';

/** Prettier, with the settings of this project, in which the runtime is written. */
export function formatted(source: string): Promise<string> {
  const { format, plugins } = loadPrebuilt<Pick<typeof Prettier, 'format'> & { plugins: Plugin[] }>(
    'formatter.cjs',
  );
  return format(source, {
    parser: 'babel-ts',
    plugins,
    singleQuote: true,
    printWidth: 100,
    endOfLine: 'lf',
  });
}
