import { defineConfig } from 'vitest/config';
import { built } from './test/cli/built.js';

// These start the command, a bundler or the compiler, or verify whole models, many times. `npm run test:slow` runs them.
const slow = [
  'test/cli/*.test.ts',
  'test/docs/commands.test.ts',
  'test/emit/*.test.ts',
  'test/plugins/*.test.ts',
  'test/*/command.test.ts',
  'test/report/commands.test.ts',
  'test/space/movement.test.ts',
  'test/verify/checks.test.ts',
];

export default defineConfig(({ mode }) => ({
  test: {
    ...(mode === 'slow' && built),
    include: mode === 'slow' ? slow : ['test/**/*.test.ts', 'generated/*.test.ts'],
    exclude: mode === 'slow' ? [] : slow,
    testTimeout: 600_000,
    hookTimeout: 600_000,
    // Files share their worker's modules, so the compiler and the algebra systems load once.
    isolate: false,
    maxWorkers: 2,
  },
}));
