import { resolve } from 'node:path';

/**
 * Vitest settings under which a test's imports from generator/ are those in dist/, loaded by Node
 * itself. That is quicker, and shares the cache of `generate` with the processes that a test starts.
 */
export const built = {
  alias: [{ find: /^(\.\.\/)+generator\//, replacement: `${resolve('dist/generator')}/` }],
  server: { deps: { external: [/\/dist\/(generator|templates)\//] } },
  // The compiler makes much garbage that dies young.
  execArgv: ['--max-semi-space-size=64'],
};
