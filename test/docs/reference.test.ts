import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { analyze, parseModel } from '../../generator/index.js';
import { CODES } from '../../generator/model/diagnostic.js';
import { namesIn, PARAMETER_KEYS, SCHEME_KEYS, SECTIONS } from '../../generator/spec/keys.js';
import { KINDS } from '../../generator/spec/interactions/laws.js';
import { LIMITS } from '../../generator/model/limits.js';
import { SPACE_KEYS } from '../../generator/spec/space/space.js';
import { caught } from '../models.js';
import { blocksOf } from './blocks.js';

const specsIn = (page) => blocksOf(page).filter(({ language }) => language === 'yaml');

describe('docs/errors.md', () => {
  it('has an entry for each code, and for no other', () => {
    const entries = readFileSync('docs/errors.md', 'utf8').match(/(?<=^### ).*/gm);
    expect(entries.sort()).toEqual(
      [
        ...CODES,
        'overflow',
        'stalled',
        'no-convergence',
        'event',
        'missing-shard',
        'slurm',
        'internal',
      ].sort(),
    );
  });

  it.each(specsIn('docs/errors.md'))('has an example that gives $heading', ({ heading, code }) => {
    expect(caught(() => analyze(parseModel(code))).code).toBe(heading);
  });
});

describe('docs/spec.md', () => {
  const page = readFileSync('docs/spec.md', 'utf8');

  it('has every key, law and limit', () => {
    const keys = [...[SECTIONS, PARAMETER_KEYS, SCHEME_KEYS].flatMap(namesIn), ...SPACE_KEYS];
    const laws = Object.values(KINDS).flatMap(({ laws }) => Object.entries(laws));
    expect(keys.filter((key) => !page.includes(`\`${key}\``))).toEqual([]);
    for (const [name, { formula }] of laws)
      expect(page.split('\n').find((row) => row.includes(`| \`${name}\` `))).toContain(
        `\`${formula}\``,
      );
    const table = page.slice(page.indexOf('## Limits'));
    expect(
      Object.values(LIMITS).filter((limit) => !table.includes(` ${limit.toLocaleString('en')}`)),
    ).toEqual([]);
  });

  it.each(['docs/spec.md', 'docs/timeline.md', 'README.md'].flatMap(specsIn))(
    'has a valid spec under $heading',
    ({ code }) => {
      expect(parseModel(code).species.length).toBeGreaterThan(0);
    },
  );
});

describe.each([
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
])('%s', (path) => {
  const page = readFileSync(path, 'utf8');

  it('links only to pages, headings and pictures that exist', () => {
    const anchorsOf = (file) =>
      (readFileSync(file, 'utf8').match(/(?<=^#+ ).*/gm) ?? []).map((heading) =>
        heading
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      );
    const broken = [...page.matchAll(/\]\(([^)#:]*)(?:#([^)]*))?\)/g)].filter(([, to, anchor]) => {
      const file = to ? join(dirname(path), to) : path;
      return !existsSync(file) || (anchor && !anchorsOf(file).includes(anchor));
    });
    expect(broken.map(([link]) => link)).toEqual([]);
  });

  it('makes each spec that its commands read', () => {
    const lines = blocksOf(path).flatMap(({ language, code }) =>
      language === 'sh' ? code.split('\n') : [],
    );
    const read = lines.flatMap(
      (line) => /^(?:npx )?stepsmith (?!init)\w+ ([\w./-]+)\.yaml/.exec(line)?.[1] ?? [],
    );
    const isMade = (name) =>
      [`init ${name}`, `--out ${name}.yaml`, `as \`${name}.yaml\``].some((text) =>
        page.includes(text),
      );
    expect(read.filter((name) => !isMade(name))).toEqual([]);
  });
});
