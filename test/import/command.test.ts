import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runCase } from '../../conformance/case.js';
import { importModel, loadModel } from '../../generator/index.js';
import { workspace } from '../cli/workspace.js';
import { parameter, reaction, sbml } from './files.js';

const { folder, run, read, write } = workspace();
const drain = {
  Compartments: ['<compartment id="tank" size="2"/>'],
  Species: ['<species id="A" compartment="tank" initialAmount="1"/>'],
  Parameters: [parameter('k', 1)],
  Reactions: [reaction('J', ['A'], [], 'k')],
};
write('drain.xml', sbml(drain));

test('a file runs directly, and import writes the same model', async () => {
  const direct = await run('simulate', 'drain.xml', '--until', '3', '--set', 'k=2');
  expect(direct.stderr).toMatch(/^note: drain.xml: "A" can go negative/);
  expect(Number(direct.stdout.trim().split(',').at(-1))).toBeCloseTo(0.5 - 3, 9);

  expect((await run('import', 'drain.xml', '--out', 'specs/drain.yaml')).status).toBe(0);
  expect(importModel(join(folder, 'drain.xml')).spec).toBe(read('specs/drain.yaml'));
  const [written, original] = ['specs/drain.yaml', 'drain.xml'].map((file) => {
    const { name, species } = loadModel(join(folder, file));
    return [name, species.map((s) => [s.name, s.rate.value, s.initial, s.signed])];
  });
  expect(written).toEqual(original);
});

test("a refusal writes nothing, and a spec of the user's own is not replaced", async () => {
  write('noisy.ode', "x'=w\nwiener w\n");
  write('mine.yaml', 'equations: { x: -x }\n');
  const before = readdirSync(folder);
  const refused = await run('import', 'noisy.ode', '--out', 'noisy.yaml');
  expect([refused.status, refused.stdout]).toEqual([2, '']);
  expect(refused.stderr).toMatch(/^noisy.ode:2:1 error\[unsupported\]/);
  expect((await run('import', 'drain.xml', '--out', 'mine.yaml')).stderr).toContain(
    'error[output]',
  );
  expect(read('mine.yaml')).toBe('equations: { x: -x }\n');
  expect(readdirSync(folder)).toEqual(before);
});

test('the conformance run tells a pass, a wrong result and a refusal apart', () => {
  const outcome = (lists, atEnd) => {
    write('case/1-sbml-l3v2.xml', sbml(lists));
    write(
      'case/1-settings.txt',
      'start: 0\nduration: 2\nsteps: 2\nvariables: A\nabsolute: 1e-6\nrelative: 1e-4\namount: A\n',
    );
    write('case/1-results.csv', `time,A\n0,1\n1,0\n2,${atEnd}\n`);
    return runCase(join(folder, 'case/1-sbml-l3v2.xml')).status;
  };
  expect(outcome(drain, -1)).toBe('passed');
  expect(outcome(drain, -1.001)).toBe('failed');
  expect(outcome({ ...drain, Rules: ['<algebraicRule/>'] }, -1)).toBe('refused');
});
