import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts', 'generated/*.test.ts'],
    testTimeout: 120_000,
    // Files share their worker's modules, so the compiler and the algebra systems load once.
    isolate: false,
    maxWorkers: 2,
  },
});
