const fs = require('node:fs');
const path = require('node:path');
const test = require('ava').default;
const { command, editions } = require('../helpers/command');
const { brief, ifPro, tsconfig, typedProject } = require('../helpers/typescript');

const VERSIONS = { 5: 'typescript', 6: 'typescript6', 7: 'typescript7' };

/** A test for each version. `check(config, files)` gives the findings. */
function onEach(title, body) {
  for (const [version, name] of Object.entries(VERSIONS)) {
    test.serial(`TypeScript ${version}: ${title}`, (t) =>
      body(t, async (config, files, prepare = () => {}) => {
        const root = typedProject(t, path.join(__dirname, 'node_modules', name), config, files);
        prepare(root);
        const result = await command(root, 'check --types --json');
        t.is(result.stderr, '');
        return brief(result);
      }),
    );
  }
}

onEach('an error is found once, where it was written, with the variants that have it', async (t, check) => {
  const config = editions({ base: { strings: { NAME: 'a much longer name' } } });
  config.variants.trial = { extends: 'free' };
  const findings = await check(config, {
    'src/seats.ts': ifPro('export const seats = 100;', 'export const seats = 1;'),
    'src/sync.ts': 'export const sync = () => {};',
    'src/index.ts': `${ifPro("import { sync } from './sync';")}sync();\n`,
    'src/name.ts': "\uFEFFexport const a = 'NAME é😀', b: string = 1;\r\nexport const c: string = 2;",
  });
  t.deepEqual(findings, [
    'src/index.ts:4:1 TS2304 free,trial',
    'src/name.ts:1:30 TS2322 free,pro,trial',
    'src/name.ts:2:14 TS2322 free,pro,trial',
  ]);
});

onEach('a forbidden file is no part of the variant', async (t, check) => {
  const findings = await check(editions({ free: { forbid: { files: ['src/pro/**'] } } }), {
    'tsconfig.json': tsconfig({ paths: { '@/*': ['./src/*'] } }),
    'src/plan.ts': `export interface Plan {\n${ifPro('seats: number;')}}`,
    'src/pro/seats.ts': "import type { Plan } from '../plan';\nexport const seats = (p: Plan) => p.seats;",
    'src/pro/globals.d.ts': 'declare const licence: string;',
    'src/index.ts': "import { seats } from '@/pro/seats';\nexport const all = [seats, licence];",
  });
  t.deepEqual(findings, [
    'src/index.ts:1:23 TS2307 free',
    'src/index.ts:1:24 This imports src/pro/seats.ts free',
    'src/index.ts:2:28 TS2304 free',
  ]);
});

onEach("an overlay's file is checked in place of the one that it covers", async (t, check) => {
  const overlay = (name) => ({ overlays: [{ from: 'src', to: `brands/${name}` }] });
  const findings = await check(
    { variants: { plain: {}, acme: overlay('acme'), other: overlay('other') } },
    {
      'base.json': tsconfig({ paths: { '@/*': ['./src/*'] }, rootDir: 'src' }, {}),
      'tsconfig.json': JSON.stringify({ extends: './base.json', include: ['src'] }),
      'src/theme.ts': "export const theme = { colour: 'red' };",
      'src/covered.ts': 'export const size: string = 1;',
      'src/util.ts': 'export const one = 1;',
      'src/env.d.ts': 'declare const brand: 1;',
      'src/index.ts': `/// <reference path="./env.d.ts" />
import { theme } from '@/theme';
import { size } from './covered';
export const all = [theme.logo, size, brand];`,
      'brands/acme/theme.ts': `import { theme as base } from '../../src/theme';
import { one } from './util';
export const theme = { ...base, logo: one }, wrong: number = base.colour;`,
      'brands/acme/header.ts':
        "import { theme } from '../../src/theme';\nexport const a: string = theme.logo;",
      'brands/acme/covered/index.ts': 'export const size = 1;',
      'brands/acme/env.d.ts': 'declare const brand: 2;',
      'brands/other/theme.ts': 'export const theme = { logo: 1 };',
    },
  );
  t.deepEqual(
    findings.filter((finding) => / TS\d+ /.test(finding)),
    [
      'brands/acme/header.ts:2:14 TS2322 acme',
      'brands/acme/theme.ts:3:46 TS2322 acme',
      'src/covered.ts:1:14 TS2322 plain,other',
      'src/index.ts:4:27 TS2339 plain',
    ],
  );
});

onEach('replacements and swaps count in their own variant alone', async (t, check) => {
  const pro = {
    files: { 'src/env.ts': 'src/envs/pro.ts' },
    swaps: [
      { file: 'src/api.ts', to: 'src/api.pro.ts' },
      { request: 'flags', to: 'src/flags.ts' },
      { file: 'src/devtools.ts', to: false },
    ],
  };
  const findings = await check(editions({ pro }), {
    'src/one.ts': `export const one = 1;\n${ifPro('export const two = 2;')}`,
    'src/env.ts': "export const url = '';",
    'src/envs/pro.ts': "import { one } from './one';\n\nexport const url: string = one;",
    'src/api.ts': 'export const get = () => 1;',
    'src/api.pro.ts': "import { two } from './one';\nexport const get = () => String(two);",
    'src/flags.ts': 'export const isOn = true;',
    'src/devtools.ts': 'export const open: string = 1;',
    'src/index.ts': `import { get } from './api';
import { isOn } from 'flags';
import { open } from './devtools';
export const n: number = get(), rest = [isOn, open];`,
  });
  t.deepEqual(
    findings.filter((finding) => / TS\d+ /.test(finding)),
    [
      'src/devtools.ts:1:14 TS2322 free',
      'src/envs/pro.ts:3:14 TS2322 pro',
      'src/index.ts:2:22 TS2307 free',
      'src/index.ts:4:14 TS2322 pro',
    ],
  );
});

onEach('referenced projects are checked from source, each with its own options', async (t, check) => {
  const composite = { composite: true, outDir: 'dist', rootDir: 'src' };
  const findings = await check(
    editions({ pro: { overlays: [{ from: 'lib/src', to: 'pro' }] } }),
    {
      'tsconfig.json': JSON.stringify({ files: [], references: [{ path: 'app' }] }),
      'app/tsconfig.json': tsconfig(composite, { include: ['src'], references: [{ path: '../lib' }] }),
      'app/src/index.ts': "import { seats, name } from 'lib';\nexport const a: number = seats, b: 1 = name;",
      'lib/package.json': '{ "name": "lib", "types": "dist/index.d.ts" }',
      'lib/tsconfig.json': tsconfig({ ...composite, strict: false, paths: { '#/*': ['./src/*'] } }),
      'lib/src/index.ts': "export * from '#/seats';\nexport const name = 1;",
      'lib/src/seats.ts': ifPro('export const seats = 9;', "export const seats = '1', bad: 1 = 2;"),
      'pro/index.ts': "export * from '#/seats';\nexport const name = 2, loose = (value) => value;",
    },
    (root) => fs.symlinkSync(path.join(root, 'lib'), path.join(root, '../node_modules/lib'), 'junction'),
  );
  t.deepEqual(
    findings.filter((finding) => / TS\d+ /.test(finding)),
    [
      'app/src/index.ts:2:14 TS2322 free',
      'app/src/index.ts:2:33 TS2322 pro',
      'lib/src/seats.ts:4:27 TS2322 free',
    ],
  );
});

onEach('mistakes in the tsconfig are findings, and a broken directive causes no others', async (t, check) => {
  const findings = await check(editions(), {
    'tsconfig.json': '{\n"compilerOptions": {\n"stirct": true, "lib": ["ES5"], "types": [] } }',
    'src/a.ts': '/// #if PRO\nexport const a = 1;\n/// #else\nexport const a = 2;\n',
  });
  t.is(findings.length, 2, findings.join('\n'));
  t.is(findings[0], 'src/a.ts:1:5 #if is never closed free,pro');
  t.regex(findings[1], /^tsconfig.json:3:1 TS502[35] free,pro$/);
});

onEach('suffixed files count in their own variants, under their plain names', async (t, check) => {
  const variants = {
    web: { suffixes: ['.web'] },
    ios: { suffixes: ['.native', '.ios'] },
    tv: { suffixes: ['.native'] },
  };
  const findings = await check(
    { variants },
    {
      'tsconfig.json': tsconfig({ paths: { '@/*': ['./src/*'] } }),
      'src/size.ts': 'export const size = 1;',
      'src/size.ios.ts': "import { size as base } from './size';\nexport const size = `${base}pt`;",
      'src/pay.web.ts': 'export const pay = 1;\nexport const wrong: string = pay;',
      'src/pay.native.ts': "export const pay = 'card';",
      'src/index.ts':
        "import { size } from './size';\nimport { pay } from '@/pay';\nexport const a: number = size;\nexport const b: number = pay;",
    },
  );
  t.deepEqual(findings, [
    'src/index.ts:3:14 TS2322 ios',
    'src/index.ts:4:14 TS2322 ios,tv',
    'src/pay.web.ts:2:14 TS2322 web',
  ]);
});

onEach('merged JSON has the keys of all its layers', async (t, check) => {
  const overlays = [{ from: 'src', to: 'acme' }];
  const variants = { merged: { overlays, merge: ['src/*.json'] }, covered: { overlays }, plain: {} };
  const findings = await check(
    { variants },
    {
      'tsconfig.json': tsconfig({ resolveJsonModule: true }),
      'src/en.json': '{ "title": "Notes", "save": "Save", "upgrade": "Pay" }',
      'acme/en.json': '{ "title": "Acme", "upgrade": null }',
      'src/index.ts': "import en from './en.json';\nen.save;\nen.upgrade;",
    },
  );
  t.deepEqual(findings, ['src/index.ts:2:4 TS2339 covered', 'src/index.ts:3:4 TS2339 merged']);
});
