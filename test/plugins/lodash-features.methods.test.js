const fs = require('node:fs');
const path = require('node:path');
const test = require('ava').default;
const fc = require('fast-check');
const lodash = require('lodash');
const { buildApp, exporting, FEATURES } = require('../../fixtures/lodash-features/app');
const { callPlainly, names } = require('../../fixtures/lodash-features/plainCalls');

const NOT_METHODS =
  'array collection core date fp function index lang lodash math number object seq string util';

const methodFiles = (packageName) =>
  fs
    .readdirSync(path.dirname(require.resolve(packageName)))
    .flatMap((file) => /^([a-z]+)\.js$/i.exec(file)?.[1] ?? [])
    .filter((name) => !NOT_METHODS.split(' ').includes(name));

const namedExports = async () => Object.keys(await import('lodash-es')).filter((name) => name !== 'default');

async function compare(t, methods, slimmed, whole) {
  for (const name of methods)
    t.deepEqual(await callPlainly(name, slimmed), await callPlainly(name, whole), name);
}

test('the table has every public method', async (t) => {
  const all = [...methodFiles('lodash'), ...methodFiles('lodash-es'), ...(await namedExports())];
  t.deepEqual([...new Set(all)].sort(), names.toSorted());
  // The monolith alone has these.
  t.deepEqual(lodash.difference(lodash.functions(lodash), names), ['noConflict', 'runInContext', '_']);
});

test("every method of lodash gives lodash's result in its plain form", async (t) => {
  const methods = methodFiles('lodash');
  const { exports, warnings } = await buildApp(t, exporting(methods));
  t.deepEqual(warnings, []);
  await compare(
    t,
    methods,
    exports,
    Object.fromEntries(methods.map((name) => [name, require(`lodash/${name}`)])),
  );
});

test("every method of lodash-es gives lodash's result in its plain form", async (t) => {
  const [files, named] = [methodFiles('lodash-es'), await namedExports()];
  const app = {
    'index.js': "export * as byFile from './byFile'; export * as byName from './byName';",
    'byFile.js': exporting(files, 'lodash-es'),
    'byName.js': `export { ${named.join()} } from 'lodash-es';`,
  };
  const slimmed = (await buildApp(t, app)).exports;
  const whole = (await buildApp(t, app, null)).exports;
  await compare(t, files, slimmed.byFile, whole.byFile);
  await compare(t, named, slimmed.byName, whole.byName);
  t.throws(() => slimmed.byFile.map([{}], 'a'), { message: /shorthands/ });
  t.is(slimmed.byName.map, slimmed.byFile.map);
});

test('with all sixteen on, the bundle is that of plain lodash', async (t) => {
  const app = `${exporting(methodFiles('lodash'))} export { map as esMap, flow as esFlow } from 'lodash-es';`;
  const allOn = Object.fromEntries(FEATURES.map((feature) => [feature, true]));
  const { files } = await buildApp(t, app, allOn);
  t.true(files['main.js'] === (await buildApp(t, app, null)).files['main.js']);
});

test('ASCII text splits into the same words', async (t) => {
  const { words } = (await buildApp(t, exporting(['words']))).exports;
  const pieces = [..."aZ019 _-'.\n", 'st', 'ND', 'th', 'TH', 'rd', "'s", "'LL", "'re", "'T", 'Ab'];
  const text = fc.string({
    unit: fc.oneof(
      fc.constantFrom(...pieces),
      fc.constantFrom(...pieces),
      fc.string({ unit: 'binary-ascii', maxLength: 1 }),
    ),
  });
  const agrees = fc.property(text, (sample) => lodash.isEqual(words(sample), lodash.words(sample)));
  t.notThrows(() => fc.assert(agrees, { numRuns: 20_000 }));
});

test("on any data, a method gives lodash's result or names a feature", async (t) => {
  const methods = [
    'isEqual',
    'isMatch',
    'cloneDeep',
    'merge',
    'flatten',
    'keys',
    'keysIn',
    'map',
    'sortBy',
    'omit',
    'isEmpty',
    'union',
    'add',
    'gt',
    'size',
  ];
  const slimmed = (await buildApp(t, exporting(methods))).exports;
  const anything = fc.anything({
    maxDepth: 2,
    withBoxedValues: true,
    withDate: true,
    withMap: true,
    withSet: true,
    withTypedArray: true,
    withSparseArray: true,
  });
  const outcome = (method, args) => lodash.attempt(method, ...args);
  const agrees = fc.property(
    fc.constantFrom(...methods),
    fc.clone(anything, 4),
    fc.clone(anything, 2),
    fc.boolean(),
    (name, first, second, isTwin) => {
      const other = isTwin ? first.slice(2) : second;
      const actual = outcome(slimmed[name], [first[0], other[0]]);
      const expected = outcome(require(`lodash/${name}`), [first[1], other[1]]);
      return (
        (actual instanceof Error && actual.message.includes('LodashFeaturesPlugin')) ||
        lodash.isEqual(actual, expected)
      );
    },
  );
  t.notThrows(() => fc.assert(agrees, { numRuns: 3000, seed: 1 }));
});
