import { expect, it } from 'vitest';
import { workspace } from '../cli/workspace.js';

const { read, run, write } = workspace();
const SPEC = '# Moss\r\nparameters: { r: 1 } # a day\r\nequations: { x: r * x }\r\n';
write('moss.yaml', SPEC);

async function fitted(csv, ...flags) {
  write('data.csv', csv);
  return run('fit', 'moss.yaml', 'data.csv', '--estimate=r,x', ...flags);
}

const DOUBLING = 'day,x\n0,1.5\n1,3\n2,6\n3,12\n';

it('reads a sheet as it is saved, and writes the spec and the picture', async () => {
  const csv =
    '\ufeffMoss\r\n\r\nX (g);Who;Day\r\n1,5;me;0\r\nNA;you;1\r\n6;me;2\r\n;;3\r\n24;;4\r\n';
  const { status, stdout, stderr } = await fitted(
    csv,
    '--time=day',
    '--out=new.yaml',
    '--plot=fit.svg',
  );
  expect([status, stderr]).toEqual([0, expect.stringMatching(/^note: The column "Who"[^\n]*\n$/)]);
  expect(stdout).toMatch(/fitted to 3 observations[^]*r +0\.693147/);
  expect(read('new.yaml')).toMatch(
    /^# Moss\r\nparameters: { r: 0\.693147\d* } # a day\r\nequations: { x: r \* x }\r\ninitial: { x: 1\.[45]\d* }\r\n$/,
  );
  expect(read('fit.svg')).toMatch(/95% band[^]*residuals/);
});

it('gives the same result on any number of threads', async () => {
  const csv = 'day,x\n0,1.4\n1,3.3\n2,5\n3,13\n';
  const on = async (jobs) => (await fitted(csv, '--json', '--profile', `--jobs=${jobs}`)).stdout;
  const alone = await on(1);
  expect([JSON.parse(alone).intervals, await on(3)]).toEqual(['profile', alone]);
});

it("keeps a spec's data files in reach of another folder", async () => {
  write('sun.csv', 't,sun\n0,1\n9,1\n');
  write('lit.yaml', `${SPEC.replace('r * x', 'r * sun * x')}data:\r\n  sun: { file: sun.csv }\r\n`);
  write('data.csv', DOUBLING);
  await run('fit', 'lit.yaml', 'data.csv', '--estimate=r,x', '--out=a/b.yaml');
  expect((await run('simulate', 'a/b.yaml', '--times=4')).stdout).toMatch(/4,(24|23\.9999)/);
});

it.each([
  [`${DOUBLING}4,0\n`, [], /data.csv:6:3.*zero in row 6[^]*--noise poisson/],
  [`${DOUBLING}4,-1\n`, ['--noise=poisson'], /negative count, -1, in row 6/],
  [`${DOUBLING}4,many\n`, [], /cell B6 holds "many"[^]*leave it empty/],
  [`${DOUBLING},3\n`, [], /cell A6 has no time/],
  [DOUBLING, ['--from=1'], /cell A2 has the time 0/],
  [DOUBLING, ['--time=week'], /no column "week"/],
  ['day,moss\n0,1\n', [], /no column of the data/],
  ['x,visit\n1,0\n', [], /--time/],
  ['day,x\n0,1\n1,2\n', [], /too few/],
  [DOUBLING, ['--estimate=q'], /"q" is not a parameter or a species/],
  [DOUBLING, ['--out=data.csv'], /writes a spec/],
])('refuses %j with %j', async (csv, flags, message) => {
  expect(await fitted(csv, ...flags)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
});

it('exits with 1, and writes no spec, when it finds no fit', async () => {
  const { status, stderr } = await fitted(
    DOUBLING,
    '--estimate=r',
    '--initial=x=0',
    '--out=no.yaml',
  );
  expect([status, stderr]).toEqual([1, expect.stringContaining('error[no-convergence]')]);
  expect(() => read('no.yaml')).toThrow();
});

it('prints slopes beside a run', async () => {
  const flags = ['simulate', 'moss.yaml', '--times=2', '--slopes=r,x'];
  expect((await run(...flags)).stdout).toMatch(
    /^t,x,dx\/dr,dx\/dx\n2,7.38905\d+,14.7781\d+,7.38905/,
  );
  const { slopes } = JSON.parse((await run(...flags, '--format=json')).stdout);
  expect(slopes).toEqual({
    x: { r: [expect.closeTo(2 * Math.E ** 2, 6)], x: [expect.any(Number)] },
  });
});
