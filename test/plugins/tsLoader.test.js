const path = require('node:path');
const test = require('ava').default;
const { build, close, createCompiler, run, watch } = require('../helpers/build');
const { project, writeFiles } = require('../helpers/project');
const { files, settings, typeErrors } = require('../helpers/typedBuild');
const { ifPro } = require('../helpers/typescript');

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
  const root = project(t, {
    ...files(),
    'upper.js': "module.exports = (text) => text.replace('Level.Basic', '7');",
  });
  const given = settings('acme');
  given.rules.push({ test: /values\.ts$/, loader: path.join(root, 'upper.js') });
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
