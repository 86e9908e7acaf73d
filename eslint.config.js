import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

// A folder of generator/ imports only from those before it. See docs/architecture.md.
const layers = [
  'algebra',
  'model',
  'spec',
  'analysis',
  'import',
  'schemes',
  'emit',
  'verify',
  'run',
  'dynamics',
  'fit',
  'build',
  'report',
  'plot',
  'page',
  'prebuild',
  'plugins',
  'cli',
];

export default defineConfig(
  { ignores: ['**/dist', '.scratch', '**/*.yaml.d.ts'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  layers.slice(0, -1).map((layer, i) => ({
    files: [`generator/${layer}/**`],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: layers
            .slice(i + 1)
            .map((later) => `**/${later}/**`)
            .concat('!**/templates/page/**'),
        },
      ],
    },
  })),
);
