import { resolve } from 'node:path';
import { expect, it } from 'vitest';
import { command, gallery, workspace } from './workspace.js';

const { spawn, write } = workspace();

it('an adaptive run loads no compiler and no algebra system, but for the parser', () => {
  write('spy.cjs', "process.on('exit', () => console.error(Object.keys(require.cache).join()));");
  const args = ['simulate', gallery('hare-lynx'), '--until', '1'];
  const { status, stderr } = spawn(process.execPath, '-r', './spy.cjs', command, ...args);
  expect(status).toBe(0);
  expect(stderr).toContain('formula-parser');
  expect(stderr).not.toMatch(/node_modules/);
});

it('the check of imports finds a circle, even one of types', () => {
  const check = () => spawn(process.execPath, resolve('scripts/check-imports.js'), 'source');
  write('source/a.ts', "import type { B } from './deep/b.js';");
  write('source/deep/b.ts', 'export type B = 1;');
  expect(check().status).toBe(0);
  write('source/deep/b.ts', "export const load = () => import('../a.js');");
  expect(check()).toMatchObject({ status: 1, stderr: expect.stringContaining('a.ts → ') });
});
