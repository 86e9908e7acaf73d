import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { runInNewContext } from 'node:vm';
import { parseHTML } from 'linkedom';
import { expect, it, vi } from 'vitest';
import { outputOf } from '../../generator/build/output.js';
import { project } from '../plugins/project.js';
import { blocksOf } from './blocks.js';

const [readme, tutorial, fitting, example] = [project(), project(), project(), project()];

/** Runs a line as npx would, but only ever with what is installed. Our own commands run in process. */
async function shell({ folder, run }, line) {
  const bins = [join(folder, 'node_modules/.bin'), resolve('node_modules/.bin')];
  const env = { PATH: [...bins, process.env.PATH].join(delimiter), NO_COLOR: '1' };
  const bare = line.replace(/^npx /, '').replace(/^tsc$/, 'tsc --skipDefaultLibCheck');
  const [program, ...args] = bare.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', ''));
  const { status, stdout, stderr } =
    program === 'stepsmith'
      ? await run(...args)
      : spawnSync(bare, { cwd: folder, env, shell: true, encoding: 'utf8' });
  expect(status, `${line}\n${stdout}${stderr}`).toBe(0);
  return stdout + stderr;
}

/** So that the bundler's process need not load the compiler. It writes nothing beside the spec. */
async function fillCache({ folder }, spec) {
  vi.stubEnv('STEPSMITH_CACHE', join(folder, 'node_modules/.cache/stepsmith'));
  await outputOf(join(folder, spec), { form: 'module' }).finally(() => vi.unstubAllEnvs());
}

it("the README's commands run in an empty folder", async () => {
  const lines = blocksOf('README.md')
    .filter(({ language }) => language === 'sh')
    .flatMap(({ code }) => code.split('\n'))
    .filter((line) => /^(npx )?stepsmith /.test(line));
  expect(lines.length).toBeGreaterThan(2);
  for (const line of lines) await shell(readme, line);
});

/** Saves each file and runs each command of the blocks, and gives what the last printed. */
async function followed(place, blocks) {
  let printed = '';
  for (const { language, code, prose } of blocks) {
    const lines = code.trim().split('\n');
    if (language === 'sh') {
      if (code.includes('vite build')) await fillCache(place, 'src/lynx.model.yaml');
      printed = '';
      for (const line of lines) printed += await shell(place, line);
    } else if (language === 'text') for (const line of lines) expect(printed).toContain(line);
    else place.write(/`([^`]+)`:\s*$/.exec(prose)[1], code);
  }
  return printed;
}

it.each([
  ['choosing', project(), 'stays within 1%'],
  ['papers', project(), 'Turing band'],
])('%s.md prints what it says, after an install', async (page, place, last) => {
  expect(await followed(place, blocksOf(`docs/${page}.md`))).toContain(last);
});

it('the guide to fitting prints what it says', async () => {
  expect(await followed(fitting, blocksOf('docs/fit.md'))).toContain('Owls');
});

it('the tutorial ends in a passing build, and prints what it says', async () => {
  // The first block installs what the project here already has.
  const [, ...blocks] = blocksOf('docs/tutorial.md');
  // Otherwise vitest would find the repository's settings, further up.
  tutorial.write('vite.config.js', 'export default {};');
  const printed = await followed(tutorial, blocks);
  // The equilibrium is m / (a (e - m Th)).
  expect(printed).toContain(`Long steps: ${(0.5 / (0.4 * (0.25 - 0.5 * 0.2))).toFixed(3)}`);
});

it('the example app builds, and draws both species', async () => {
  cpSync('examples/vite-app', example.folder, {
    recursive: true,
    filter: (path) => !/node_modules|dist/.test(path),
  });
  for (const line of JSON.parse(example.read('package.json')).scripts.build.split(' && '))
    await shell(example, line);
  const [script] = readdirSync(join(example.folder, 'dist/assets')).filter((name) =>
    name.endsWith('.js'),
  );
  const { document } = parseHTML(example.read('dist/index.html'));
  const MutationObserver = class {
    observe() {}
  };
  runInNewContext(example.read(`dist/assets/${script}`), { document, MutationObserver });
  const heights = [...document.querySelectorAll('polyline')].map(
    (line) => 300 - Number(line.getAttribute('points').split(/[ ,]/)[1]),
  );
  expect(heights[0] / heights[1]).toBeCloseTo(15 / 2, 9);
});
