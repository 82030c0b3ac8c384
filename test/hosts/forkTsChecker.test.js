const path = require('node:path');
const test = require('ava').default;
const Checker = require('fork-ts-checker-webpack-plugin');
const { build, close, createCompiler, run, watch } = require('../helpers/build');
const { project, readFiles, writeFiles } = require('../helpers/project');
const { config, files, settings, typeErrors } = require('../helpers/typedBuild');
const { ifPro, tsconfig } = require('../helpers/typescript');

/** Nothing that needs types to compile: ts-loader only transpiles beside this plugin. */
const sources = (compilerOptions) => ({
  ...files(compilerOptions),
  'src/index.ts': `${files()['src/index.ts']}\nimport './limits';\nimport './theme';`,
  'src/seats.ts': ifPro('export const seats = 100;', 'export const seats = 1;'),
});

test.serial('one plugin, before or after ours, checks each variant of a build as its own', async (t) => {
  const root = project(t, {
    ...sources(),
    'src/sync.ts': `${ifPro('const sync = 1;')}export type Sync = typeof sync;`,
    'envs/limits.ts': '\n\nexport const enum Limit { Notes = 20 }\nexport const wrong: string = 1;',
    'acme/added.ts': "import type { Logo } from './theme';\nexport const alt = (logo: Logo): 1 => logo.alt;",
  });
  const checker = new Checker();
  const compilers = [
    createCompiler(root, settings('pro', { before: [checker] })),
    createCompiler(root, settings('free', { before: [checker] })),
    createCompiler(root, settings('acme', { after: [checker] })),
  ];
  const results = await Promise.all(compilers.map(run));
  await Promise.all(compilers.map(close));
  t.deepEqual(
    results.map(typeErrors).map((errors) => errors.sort()),
    [
      [],
      ['src/sync.ts:4 TS2304'],
      ['acme/added.ts:2 TS2322', 'envs/limits.ts:4 TS2322', 'src/sync.ts:4 TS2304'],
    ],
  );
});

test.serial("the declarations that it writes are the variant's, on TypeScript 6", async (t) => {
  const root = project(t, sources({ declaration: true, outDir: 'types', rootDir: 'src' }));
  const typescript = { mode: 'write-dts', typescriptPath: require.resolve('typescript6') };
  const { errors } = await build(root, settings('acme', { after: [new Checker({ typescript })] }));
  t.deepEqual(errors, []);
  const written = readFiles(path.join(root, 'types'));
  t.deepEqual(
    Object.keys(written).filter((name) => /pro|theme/.test(name)),
    ['theme.base.d.ts', 'theme.d.ts'],
  );
  t.notRegex(Object.values(written).join(), /secret|PRO_NAME/i);
});

test.serial("with build: true, one variant's results are not taken for another's", async (t) => {
  const composite = { composite: true, outDir: 'dist' };
  const root = project(t, {
    'tsconfig.json': tsconfig(composite, { include: ['src'], references: [{ path: 'lib' }] }),
    'lib/tsconfig.json': tsconfig(composite, { include: ['*.ts'] }),
    'lib/seats.ts': ifPro('export const seats = 100;', "export const seats = 'one';"),
    'src/index.ts': "import { seats } from '../lib/seats';\nexport const count: number = seats;",
  });
  const variants = { variants: { pro: config.variants.pro, free: { variables: { PRO: false } } } };
  const errorsOf = async (variant) => {
    const after = [new Checker({ typescript: { build: true, mode: 'write-references' } })];
    return typeErrors(await build(root, settings(variant, { variants, after })));
  };
  t.deepEqual([await errorsOf('pro'), await errorsOf('free')], [[], ['src/index.ts:2 TS2322']]);
});

test.serial(
  'a config with a function is served by its path, and else gets a warning that says so',
  async (t) => {
    const text =
      "({ variants: { only: { variables: { PRO: false }, swaps: [{ file: 'src/a.ts', to: () => 'src/b.ts' }] } } })";
    const root = project(t, {
      'tsconfig.json': tsconfig(),
      'variants.config.js': `module.exports = ${text};`,
      'src/a.ts': 'export const value = 1;',
      'src/b.ts': "export const value = 'b';",
      'src/index.ts': "import { value } from './a';\nexport const text: string = value;",
    });
    const built = (variants) => build(root, settings('only', { variants, after: [new Checker()] }));
    const byPath = await built('variants.config.js');
    t.deepEqual([byPath.warnings, byPath.exports.text], [[], 'b']);
    const { warnings } = await built(require(path.join(root, 'variants.config.js')));
    t.regex(warnings.join(), /not variant "only".*config: 'variants\.config\.js'/);
  },
);

test.serial('watch mode follows replacements, overlays and directives', async (t) => {
  const root = project(t, {
    ...sources(),
    'src/kind.ts': 'export type Kind = string;',
    'src/size.ts': 'export type Size = number;',
    'envs/size.ts': 'export type Size = number;',
    'src/use.ts': `import type { Kind } from './kind';\nimport type { Size } from './size';
export const kind: Kind = '';\nexport const size: Size = 1;`,
  });
  const variants = structuredClone(config);
  variants.variants.acme.files['src/size.ts'] = 'envs/size.ts';
  const { until } = watch(t, root, settings('acme', { variants, cache: true, after: [new Checker()] }));
  const after = (edit, errors) => (
    writeFiles(root, edit),
    until((result) => `${typeErrors(result)}` === errors)
  );
  t.deepEqual((await until()).errors, []);
  await after({ 'envs/size.ts': 'export type Size = string;' }, 'src/use.ts:4 TS2322');
  await after({ 'envs/size.ts': ifPro('export type Size = string;', 'export type Size = 1;') }, '');
  await after({ 'acme/kind.ts': 'export type Kind = number;' }, 'src/use.ts:3 TS2322');
  await after({ 'acme/kind.ts': null }, '');
});
