const path = require('node:path');
const test = require('ava').default;
const { build, close, createCompiler, run, watch } = require('../helpers/build');
const { project, writeFiles } = require('../helpers/project');
const { config, files, settings, typeErrors } = require('../helpers/typedBuild');
const { ifPro, tsconfig } = require('../helpers/typescript');

const VALUES = { free: [0, 10, 'red'], pro: [1, 10, 'red'], acme: [0, 20, 'blue'] };

const seen = ({ warnings, exports }) => [...warnings, ...exports.values];

test.serial('variants that are built side by side get their own types and const enums', async (t) => {
  const root = project(t, files());
  const compilers = Object.keys(VALUES).map((variant) => createCompiler(root, settings(variant)));
  t.deepEqual((await Promise.all(compilers.map(run))).map(seen), Object.values(VALUES));
  await Promise.all(compilers.map(close));
});

test.serial("a disk cache serves no other variant's const enum, and still serves its own", async (t) => {
  const root = project(t, files());
  const cache = { type: 'filesystem', cacheDirectory: path.join(root, '../cache') };
  for (const variant of ['pro', 'free', 'acme'])
    t.deepEqual(seen(await build(root, settings(variant, { cache }))), VALUES[variant]);
  const again = await build(root, settings('acme', { cache }));
  t.deepEqual([again.built, seen(again)], [[], VALUES.acme]);

  writeFiles(root, { 'envs/limits.ts': 'export const enum Limit { Notes = 30 }' });
  t.deepEqual(seen(await build(root, settings('acme', { cache }))), [0, 30, 'blue']);
});

test.serial("declarations are the variant's, with its overlay merged in", async (t) => {
  const root = project(t, {
    ...files({ declaration: true, outDir: path.resolve('/out/types') }),
    'src/lent.ts': "import type { Key } from './pro/key';\nexport const size = ('' as Key).length;",
  });
  const { files: output, errors, warnings } = await build(root, settings('acme'));
  t.deepEqual([...errors, ...warnings], []);
  const names = 'barrel index lent level limits plan theme.base theme values'.split(' ');
  t.deepEqual(Object.keys(output).sort(), ['main.js', ...names.map((name) => `types/${name}.d.ts`)]);
  t.notRegex(Object.values(output).join(), /secret|PRO_NAME/i);
  t.regex(output['types/limits.d.ts'], /Notes = 20/);
  t.regex(output['types/theme.d.ts'], /from '\.\/theme\.base';[^]*"blue"/);
});

test.serial("the variant's own errors are reported, also in a file of types only", async (t) => {
  const root = project(t, {
    ...files(),
    'src/sync.ts': `${ifPro('const sync = 1;')}export type Sync = typeof sync;`,
    'src/unclosed.ts': 'export {};\n/// #if PRO\n',
  });
  t.deepEqual(typeErrors(await build(root, settings('free'))), [
    'src/sync.ts:4 TS2304',
    'src/unclosed.ts:2 TS0',
  ]);
});

test.serial("a forbidden file's const enum does not ship", async (t) => {
  const root = project(t, {
    ...files(),
    'src/pro/key.ts': "export const enum Licence { Key = 'LICENCE_SECRET_4711' }",
    'src/values.ts': "import { Licence } from './pro/key';\nexport const values = [Licence.Key];",
  });
  const { errors, files: output } = await build(root, settings('free'));
  t.regex(errors.join(), /src\/pro\/key\.ts.*forbids it/);
  t.deepEqual(output, {});
});

test.serial("another loader's work before ts-loader is kept", async (t) => {
  const root = project(t, files());
  const given = settings('acme');
  given.rules.push({
    test: /values\.ts$/,
    loader: 'string-replace-loader',
    options: { search: 'Level.Basic', replace: '7' },
  });
  t.deepEqual(seen(await build(root, given)), [7, 20, 'blue']);
});

test.serial('watch mode follows replacements, overlays and files of types only', async (t) => {
  const root = project(t, files());
  const { until } = watch(t, root, settings('acme', { cache: true }));
  const after = (edit, check) => (writeFiles(root, edit), until(check));
  const gives = (values) => (result) => result.errors.length === 0 && `${result.exports.values}` === values;
  await until(gives('0,20,blue'));
  await after({ 'envs/limits.ts': 'export const enum Limit { Notes = 30 }' }, gives('0,30,blue'));
  await after({ 'acme/theme.ts': null }, gives('0,30,red'));
  await after({ 'acme/theme.ts': "export const enum Theme { Colour = 'green' }" }, gives('0,30,green'));

  const plan = files()['src/plan.ts'];
  const failed = await after(
    { 'src/plan.ts': plan.replace("'free'", "'gratis'") },
    ({ errors }) => errors.length > 0,
  );
  t.deepEqual(typeErrors(failed), ['src/index.ts:6 TS2322']);
  await after({ 'src/plan.ts': `${plan}\n/// #if PRO\n` }, ({ errors }) => /never closed/.test(errors));
  t.deepEqual((await after({ 'src/plan.ts': plan }, gives('0,30,green'))).warnings, []);
});

test.serial('a swap that only TypeScript follows is not said to match nothing', async (t) => {
  const root = project(t, { ...files(), 'src/more.ts': 'export const enum Limit { Notes = MANY }' });
  const swaps = [{ file: 'src/limits.ts', to: 'src/more.ts' }];
  const variants = { variants: { big: { variables: { PRO: true }, strings: { MANY: '77' }, swaps } } };
  const cache = { type: 'filesystem', cacheDirectory: path.join(root, '../cache') };
  for (const state of ['cold', 'cached'])
    t.deepEqual(seen(await build(root, settings('big', { variants, cache }))), [1, 77, 'red'], state);
});

test.serial('a const enum that depends on the environment is not served from a cache', async (t) => {
  const root = project(t, {
    ...files(),
    'src/level.ts': files()['src/level.ts'].replace('PRO', 'process.env.TYPES_TEST_LEVEL'),
  });
  const cache = { type: 'filesystem', cacheDirectory: path.join(root, '../cache') };
  t.teardown(() => delete process.env.TYPES_TEST_LEVEL);
  for (const [value, level] of [
    ['yes', 1],
    ['', 0],
  ]) {
    process.env.TYPES_TEST_LEVEL = value;
    t.is((await build(root, settings('pro', { cache }))).exports.values[0], level);
  }
});

test.serial('projectReferences is an error only where the result would be wrong', async (t) => {
  const root = project(t, {
    'tsconfig.json': tsconfig({}, { include: ['src'], references: [{ path: 'lib' }] }),
    'lib/tsconfig.json': tsconfig({ composite: true, outDir: 'dist' }, { include: ['*.ts'] }),
    'lib/level.ts': files()['src/level.ts'],
    'src/index.ts': "import { Level } from '../lib/level';\nexport const level = Level.Basic;",
  });
  const variants = {
    variants: { pro: config.variants.pro, plus: { extends: 'pro' }, free: {} },
    base: config.base,
  };
  const built = (variant, projectReferences) =>
    build(root, settings(variant, { variants, options: { projectReferences } }));
  t.is((await built('pro', true)).exports.level, 1);
  t.regex((await built('plus', true)).errors.join(), /"plus" with the types of "pro"/);
  t.regex((await built('free', true)).errors.join(), /lib\/level\.ts .*`projectReferences: false`/);
  t.is((await built('free', false)).exports.level, 0);
});

test.serial('a ts-loader that cannot be served gets a warning with the line to add', async (t) => {
  const root = project(t, {
    'tsconfig.json': tsconfig(),
    'src/index.ts': 'export const one = 1;',
    'wrapper.js': `module.exports = require(${JSON.stringify(require.resolve('ts-loader'))});`,
  });
  const rules = [{ test: /\.ts$/, loader: path.join(root, 'wrapper.js') }];
  const { warnings } = await build(root, settings('pro', { rules }));
  t.regex(warnings.join(), /not from variant "pro".*`transpileOnly: true`/);
});
