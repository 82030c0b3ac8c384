const fs = require('node:fs');
const path = require('node:path');
const test = require('ava').default;
const { LodashFeaturesPlugin } = require('variant-loaders');
const { buildApp, exporting, resolve } = require('../../fixtures/lodash-features/app');
const { build, createCompiler, watch } = require('../helpers/build');
const { packageRoot, project, writeFiles } = require('../helpers/project');

const users = [{ name: 'Ada' }];
const needsShorthands = { message: /shorthands: true/ };
const replaced = (plugin) => plugin.matches.map(([original]) => path.basename(original));

for (const packageName of ['lodash', 'lodash-es']) {
  test(`${packageName}: map, get, isEqual and sortBy work at under half the size`, async (t) => {
    const app = exporting(['map', 'get', 'isEqual', 'sortBy'], packageName);
    const slimmed = await buildApp(t, app, {}, { mode: 'production' });
    const whole = await buildApp(t, app, null, { mode: 'production' });
    const { map, get, isEqual, sortBy } = slimmed.exports;
    t.deepEqual(
      map([1, 2], (n) => n * 2),
      [2, 4],
    );
    t.is(get({ a: { b: 1 } }, 'a.b'), 1);
    t.deepEqual([isEqual([1, { a: 2 }], [1, { a: 2 }]), isEqual([1], [2])], [true, false]);
    t.deepEqual(
      sortBy([1, 3, 2], (n) => -n),
      [3, 2, 1],
    );
    const [size, wholeSize] = [slimmed, whole].map(({ bytes }) => bytes['main.js'].length);
    t.log(`${wholeSize} bytes become ${size}`);
    t.true(size < wholeSize / 2);
  });

  test(`${packageName}: another package keeps the whole of a method that the app imports too`, async (t) => {
    const source = packageName === 'lodash' ? exporting(['map']) : "export { map } from 'lodash-es';";
    const { exports } = await buildApp(t, {
      'index.js': `${source} export { map as theirs } from 'other';`,
      'node_modules/other/index.js': source,
    });
    t.deepEqual(exports.theirs(users, 'name'), ['Ada']);
    t.throws(() => exports.map(users, 'name'), needsShorthands);
  });
}

test('a linked package keeps the whole, and app files beside the context do not', async (t) => {
  const root = project(t, {
    'web/package.json': '{}',
    'web/src/index.js': "export { map } from '../lib'; export { map as theirs } from 'ui';",
    'web/lib.js': exporting(['map']),
    'ui/index.js': exporting(['map']),
  });
  fs.symlinkSync(path.join(root, 'ui'), path.join(root, '../node_modules/ui'), 'junction');
  const { exports } = await build(path.join(root, 'web/src'), {
    resolve,
    plugins: [new LodashFeaturesPlugin()],
  });
  t.deepEqual(exports.theirs(users, 'name'), ['Ada']);
  t.throws(() => exports.map(users, 'name'), needsShorthands);
});

test('the app and another package draw unique ids from one counter', async (t) => {
  const { exports } = await buildApp(t, {
    'index.js': `${exporting(['uniqueId'])} export { uniqueId as theirs } from 'other';`,
    'node_modules/other/index.js': exporting(['uniqueId']),
  });
  t.deepEqual([exports.uniqueId(), exports.theirs()], ['1', '2']);
});

test('the monolith and lodash/fp stay whole', async (t) => {
  const { exports } = await buildApp(
    t,
    "module.exports = { _: require('lodash'), fp: require('lodash/fp'), fpMap: require('lodash/fp/map'), map: require('lodash/map') };",
  );
  t.deepEqual(exports._(users).map('name').value(), ['Ada']);
  t.deepEqual(exports.fp.map('name')(users), ['Ada']);
  t.deepEqual(exports.fpMap('name')(users), ['Ada']);
  t.throws(() => exports.map(users, 'name'), needsShorthands);
});

test('import() and an alias are slimmed', async (t) => {
  const { exports } = await buildApp(
    t,
    "export const load = () => import('lodash/map');",
    {},
    { resolve: { ...resolve, alias: { lodash: 'lodash-es' } } },
  );
  const { default: map } = await exports.load();
  t.throws(() => map(users, 'name'), needsShorthands);
});

test("one method's needs do not reach another, in either order", async (t) => {
  for (const names of [
    ['get', 'invokeMap'],
    ['invokeMap', 'get'],
  ]) {
    const { get, invokeMap } = (await buildApp(t, exporting(names))).exports;
    t.is(get(users, '[0].name'), 'Ada');
    t.throws(() => invokeMap(users, 'name.trim'), { message: /paths: true/ });
  }
});

test('one filesystem cache serves each set of flags its own result and matches', async (t) => {
  const root = project(t, { 'index.js': `${exporting(['map'])} export { filter } from 'lodash-es';` });
  const cache = { type: 'filesystem', cacheDirectory: path.join(root, '../cache') };
  async function buildWith(options) {
    const plugin = new LodashFeaturesPlugin(options);
    return Object.assign(await build(root, { resolve, cache, plugins: [plugin] }), {
      matches: plugin.matches,
    });
  }

  const first = await buildWith({});
  const changed = await buildWith({ shorthands: true });
  t.deepEqual([changed.exports.map(users, 'name'), changed.exports.filter(users, 'name')], [['Ada'], users]);
  t.notDeepEqual(changed.matches, first.matches);

  const cached = await buildWith({});
  t.deepEqual(cached.built, []);
  t.throws(() => cached.exports.map(users, 'name'), needsShorthands);
  t.throws(() => cached.exports.filter(users, 'name'), needsShorthands);
  t.deepEqual(cached.matches, first.matches);
});

test('watch mode gives what a fresh build gives', async (t) => {
  const root = project(t, { 'index.js': "export { map } from 'lodash-es';" });
  const plugin = new LodashFeaturesPlugin();
  // webpack's numeric ids depend on the builds before.
  const config = { resolve, optimization: { moduleIds: 'named' } };
  const { until } = watch(t, root, { ...config, cache: true, plugins: [plugin] });
  await until();

  for (const [names, added] of [
    ['map, get', 'get'],
    ['kebabCase', 'kebabCase'],
  ]) {
    writeFiles(root, { 'index.js': `export { ${names} } from 'lodash-es';` });
    const rebuilt = await until(({ exports }) => added in exports);
    const freshPlugin = new LodashFeaturesPlugin();
    const fresh = await build(root, { ...config, plugins: [freshPlugin] });
    t.true(rebuilt.files['main.js'] === fresh.files['main.js']);
    t.deepEqual(plugin.matches, freshPlugin.matches);
  }
});

test('matches lists what each compiler replaced', async (t) => {
  const plugin = new LodashFeaturesPlugin();
  t.deepEqual(plugin.matches, []);
  const buildWith = (name) => buildApp(t, exporting([name]), null, { plugins: [plugin] });
  await Promise.all([buildWith('findIndex'), buildWith('toArray')]);
  const original = fs.realpathSync(require.resolve('lodash/_baseIteratee'));
  t.deepEqual(
    plugin.matches.find(([file]) => file === original),
    [original, `${original}?lodash-without=shorthands`],
  );
  t.true(replaced(plugin).includes('_unicodeToArray.js'));
});

test('no absolute path reaches the bundle or its map', async (t) => {
  const app = `${exporting(['map'])} export { get } from 'lodash-es';`;
  const { files, stats } = await buildApp(t, app, {}, { mode: 'development', devtool: 'source-map' });
  const output = Object.values(files).join('\n');
  t.true(output.includes('_baseIteratee.js?lodash-without=shorthands'));
  t.false(output.includes('standInLoader'));
  // From a temporary folder, the relative path to lodash may end with the absolute one.
  const withoutRelativePaths = output.replaceAll(/\.\.\/[^\s"!]*/g, '');
  for (const folder of [stats.compilation.compiler.context, path.dirname(require.resolve('lodash'))])
    t.false(withoutRelativePaths.includes(folder));
});

for (const version of ['5.0.0', '3.10.1']) {
  test(`lodash ${version} is left whole, with a warning on every build`, async (t) => {
    const root = project(t, {
      'index.js': exporting(['map']),
      'node_modules/lodash/package.json': JSON.stringify({ name: 'lodash', version }),
      'node_modules/lodash/map.js': "module.exports = require('./_baseIteratee');",
      'node_modules/lodash/_baseIteratee.js': "module.exports = 'whole';",
    });
    const { until, watching } = watch(t, root, { cache: true, plugins: [new LodashFeaturesPlugin()] });
    const first = await until();
    watching.invalidate();
    for (const { exports, warnings } of [first, await until()]) {
      t.is(exports.map, 'whole');
      t.is(warnings.length, 1);
      t.true(warnings[0].includes(`lodash ${version} is left whole`));
    }
  });
}

for (const [options, message] of [
  [{ shorthand: true }, /Invalid LodashFeaturesPlugin options[^]*Did you mean shorthands\?/],
  [{ paths: 'yes' }, /options\.paths should be a boolean/],
]) {
  test(`rejects ${JSON.stringify(options)}`, (t) => {
    t.throws(() => new LodashFeaturesPlugin(options), { message });
  });
}

test('webpack 4 is refused', (t) => {
  const config = { host: 'webpack4', plugins: [new LodashFeaturesPlugin()] };
  t.throws(() => createCompiler(packageRoot, config), { message: /LodashFeaturesPlugin.*webpack 5/ });
});
