import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { gallery, workspace } from '../cli/workspace.js';

const { folder, run, read, write } = workspace();
const prey = gallery('rosenzweig-macarthur');

describe('plot and report commands', () => {
  it('draw a phase portrait and still print the rows', async () => {
    const flags = ['--until', '20', '--plot', 'out/orbit.svg', '--phase', 'x,y'];
    const { status, stdout } = await run('simulate', prey, ...flags);
    expect(status).toBe(0);
    expect(stdout).toMatch(/^t,x,y\n0,1,0.3\n/);
    for (const label of ['x′ = 0', 'y′ = 0', 'stable', 'unstable'])
      expect(read('out/orbit.svg')).toContain(`>${label}<`);
  });

  it('draw the rows before a blow-up, and fail', async () => {
    write('burst.yaml', 'equations: { x: x^2 }');
    const { status, stderr } = await run(
      'simulate',
      'burst.yaml',
      '--until',
      '2',
      '--plot',
      'burst.svg',
    );
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^error\[\w+\]: At t = /m)]);
    expect(read('burst.svg')).toContain('>time t<');
  });

  it('fit three species and a long step into 1 MB', async () => {
    await run('report', gallery('plankton'), '--scheme', 'mprk22', '--out', 'plankton.html');
    expect(read('plankton.html')).toContain('the stage');
    expect(statSync(join(folder, 'plankton.html')).size).toBeLessThan(1e6);
  });

  it('take a field with simd whose reaction has no vector form, and allow WebAssembly only then', async () => {
    write('ivlev.yaml', 'equations: {u: 1 - exp(-u)}\nspace: {domain: {x: [0, 2]}, points: 4}');
    for (const simd of [true, false]) {
      const { status } = await run('report', 'ivlev.yaml', `--option=simd=${simd}`, '--out=u.html');
      expect([status, read('u.html').includes('wasm-unsafe-eval')]).toEqual([0, simd]);
    }
  });

  // The spec does not exist, so each of these is refused before it is read.
  it.each([
    ['usage', 'simulate none.yaml --until 1 --plot new/a.pdf'],
    ['usage', 'simulate none.yaml --until 1 --log'],
    ['output', 'compare none.yaml --until 1 --plot kept.txt/a.svg'],
    ['usage', 'report none.yaml --out kept.txt'],
  ])('refuse with %s: %s', async (code, line) => {
    write('kept.txt', 'kept');
    const { status, stderr } = await run(...line.split(' '));
    expect([status, stderr]).toEqual([2, expect.stringMatching(`^error\\[${code}\\]`)]);
    expect(read('kept.txt')).toBe('kept');
    expect(existsSync(join(folder, 'new'))).toBe(false);
  });
});
