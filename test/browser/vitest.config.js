import { defineConfig } from 'vitest/config';
import { built } from '../cli/built.js';

export default defineConfig({
  test: {
    ...built,
    include: ['test/browser/*.browser.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 30_000 } },
    isolate: false,
    maxWorkers: 1,
  },
});
