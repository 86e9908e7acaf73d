import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, it, vi } from 'vitest';
import { outputOf } from '../../generator/build/output.js';
import { workspace } from './workspace.js';

const { folder, write } = workspace();
afterEach(() => void vi.unstubAllEnvs());

async function moduleOf(cache, file, k, options = {}) {
  vi.stubEnv('STEPSMITH_CACHE', join(folder, cache));
  write(file, `parameters: { k: ${k} }\nequations: { x: -k * x }\nscheme: pesn`);
  return (await outputOf(join(folder, file), { form: 'ts', ...options })).files[0];
}

it("a result is not reused for another spec's text, name or settings", async () => {
  expect((await moduleOf('keys', 'a.yaml', 1)).text).toContain('{ k: 1 }');
  expect((await moduleOf('keys', 'a.yaml', 2)).text).toContain('{ k: 2 }');
  expect((await moduleOf('keys', 'b.yaml', 2)).path).toBe('b.ts');
  const settings = { parameters: { k: 3 } };
  expect((await moduleOf('keys', 'b.yaml', 2, { settings })).text).toContain('{ k: 3 }');
});

it('a cache that is damaged or cannot be written changes nothing', async () => {
  const expected = await moduleOf('damaged', 'c.yaml', 1);
  const [entry] = readdirSync(join(folder, 'damaged'));
  write(`damaged/${entry}`, '{"files": [');
  expect(await moduleOf('damaged', 'c.yaml', 1)).toEqual(expected);
  expect(await moduleOf('c.yaml/cache', 'c.yaml', 1)).toEqual(expected);
});

it('a check leaves no cache behind', async () => {
  await moduleOf('unused', 'd.yaml', 1, { readOnly: true });
  expect(existsSync(join(folder, 'unused'))).toBe(false);
});
