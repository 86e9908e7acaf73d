import { describe, expect, it } from 'vitest';
import { gallery, workspace } from './workspace.js';

const { run, write } = workspace();
const simulate = (spec, flags) => run('simulate', spec, '--format=json', ...flags.split(' '));

describe('simulate --step', () => {
  const spec = gallery('hare-lynx');

  it('warns that a named scheme is off, with a step that then does', async () => {
    const flags = '--until 200 --every 2 --scheme mprk22 --step';
    const { status, stderr } = await simulate(spec, `${flags} 2`);
    expect(status).toBe(0);
    const [, advised] = /mprk22 is off by .* --step (\S+) stays within 1%/.exec(stderr);
    const again = await simulate(spec, `${flags} ${advised}`);
    expect(again.stderr).toBe('');
    // SciPy's value, against a peak of 1.9.
    expect(Math.abs(JSON.parse(again.stdout).y.lynx.at(-1) - 1.03779394452)).toBeLessThan(0.019);
  });

  it('is quiet under the default', async () =>
    expect((await simulate(spec, '--until 200 --step 2')).stderr).toBe(''));

  it('says when a scheme steps past a blow-up', async () => {
    write('boom.yaml', 'equations: { x: x^2 }\ninitial: { x: 1 }\nscheme: pesn');
    expect((await simulate('boom.yaml', '--until 2 --step 0.5')).stderr).toContain(
      '"x" blows up at t = 1',
    );
  });

  it.each([
    [0.5, 'long steps flatten it'],
    [0.1, 'is off by an estimated'],
  ])('warns that a step of %d misjudges a pattern', async (step, warning) => {
    const flags = `--until 40 --every 40 --step ${step} --out field.json`;
    expect((await simulate(gallery('segel-jackson'), flags)).stderr).toContain(warning);
  });
});

it('an adaptive run has no warning about the scheme of fixed steps', async () => {
  write('weak.yaml', 'equations: { x: x * (1 - x) }\nscheme: { name: esn-euler, q: 0.01 }');
  expect((await simulate('weak.yaml', '--until 1 --step 0.001')).stderr).toContain('warning');
  expect((await simulate('weak.yaml', '--until 1')).stderr).toBe('');
});
