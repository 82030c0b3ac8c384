// What the conformance suite does not cover: other plugins, and lodashFeatures.
const fs = require('node:fs');
const { createRequire } = require('node:module');
const path = require('node:path');
const vm = require('node:vm');
const commonjs = require('@rollup/plugin-commonjs');
const { nodeResolve } = require('@rollup/plugin-node-resolve');
// lodashFeatures takes the working directory for the app.
const test = require('ava').default.serial;
const { rollup } = require('rollup');
const { lodashFeatures, variant } = require('../../dist/hosts/rollup');
const { writeFiles } = require('../helpers/project');
const { projectWith } = require('./conformance/project');

function run(code, root) {
  const exports = {};
  vm.compileFunction(code, ['exports', 'require'])(exports, createRequire(path.join(root, 'main.js')));
  return exports;
}

async function build(root, plugins, cache) {
  const warnings = [];
  const onwarn = ({ message }) => warnings.push(message);
  const bundle = await rollup({ input: path.join(root, 'main.js'), plugins, cache, onwarn });
  const [{ code }] = (await bundle.generate({ format: 'cjs', exports: 'named' })).output;
  return { code, warnings, cache: bundle.cache, exports: run(code, root) };
}

const ORDERS = {
  first: (ours) => [ours, nodeResolve(), commonjs()],
  last: (ours) => [nodeResolve(), commonjs(), ours],
};

for (const [place, pluginsWith] of Object.entries(ORDERS)) {
  test(`listed ${place}, variant() gives CommonJS files their overlays, swaps and definitions`, async (t) => {
    const root = projectWith(t, [], {
      'main.js':
        "export { default as imported } from './src/imported';\nexport { default as all } from './src/all';",
      'src/imported.js': "module.exports = require('./missing.js');",
      'src/all.js':
        "require('./tracker');\nmodule.exports = [require('./name'), require('billing'), EDITION];",
      'src/name.js': "module.exports = 'base';",
      'src/tracker.js': "throw new Error('tracked');",
      'src/billing.js': "module.exports = 'no billing';",
      'acme/imported.js': "module.exports = 'overlay';",
      'acme/name.js': "module.exports = 'acme over ' + require('./name');",
    });
    const acme = {
      overlays: [{ from: 'src', to: 'acme' }],
      swaps: [
        { request: 'billing', to: 'src/billing.js' },
        { file: 'src/tracker.js', to: false },
      ],
      define: { EDITION: 'pro' },
    };
    const ours = variant({ config: { variants: { acme } }, variant: 'acme', context: root });
    const { exports, warnings } = await build(root, pluginsWith(ours));
    t.deepEqual({ ...exports }, { imported: 'overlay', all: ['acme over base', 'no billing', 'pro'] });
    t.deepEqual(warnings, []);
  });
}

test("on Rollup's cache, a require follows another variant and a new overlay file", async (t) => {
  const root = projectWith(t, [], {
    'main.js': "export { default } from './src/all';",
    'src/all.js': "module.exports = [require('./name'), require('./colour')];",
    'src/name.js': "module.exports = 'base';",
    'src/colour.js': "module.exports = 'grey';",
    'acme/name.js': "module.exports = 'acme';",
  });
  const config = { variants: { base: {}, acme: { overlays: [{ from: 'src', to: 'acme' }] } } };
  let cache;
  const valueIn = async (name) => {
    const built = await build(root, ORDERS.last(variant({ config, variant: name, context: root })), cache);
    ({ cache } = built);
    return built.exports.default;
  };
  t.deepEqual(await valueIn('acme'), ['acme', 'grey']);
  writeFiles(root, { 'acme/colour.js': "module.exports = 'red';" });
  t.deepEqual(await valueIn('acme'), ['acme', 'red']);
  t.deepEqual(await valueIn('acme'), ['acme', 'red']);
  t.deepEqual(await valueIn('base'), ['base', 'grey']);
});

test('a swap does not seem unused when its import comes from the cache', async (t) => {
  const root = projectWith(t, [], {
    'main.js': "export { default } from './all';",
    'all.js': "module.exports = require('billing');",
    'free.js': "module.exports = 'free';",
  });
  const config = { variants: { free: { swaps: [{ request: 'billing', to: 'free.js' }] } } };
  const [one, other] = [1, 2].map(() => variant({ config, variant: 'free', context: root }));
  let cache;
  for (const plugin of [one, one, one, other]) {
    const built = await build(root, ORDERS.last(plugin), cache);
    t.deepEqual([built.exports.default, built.warnings], ['free', []]);
    ({ cache } = built);
  }
});

test('Rolldown takes the plugin, with TypeScript', async (t) => {
  const root = projectWith(t, [], {
    'main.ts':
      "import { track } from 'tracker';\nimport name from './src/name';\ndeclare const EDITION: string;\n" +
      "/// #if PRO\nimport 'missing';\n/// #endif\nexport const all: string[] = [name, EDITION, typeof track];",
    'src/name.ts': "export default 'base';",
    'acme/name.ts': "export default 'acme';",
  });
  const acme = {
    variables: { PRO: false },
    define: { EDITION: 'free' },
    overlays: [{ from: 'src', to: 'acme' }],
    swaps: [{ request: 'tracker', to: false }],
  };
  // It comes with Vite.
  const { rolldown } = await import('rolldown');
  const plugins = [variant({ config: { variants: { acme } }, variant: 'acme' })];
  const { output } = await (
    await rolldown({ cwd: root, input: 'main.ts', plugins })
  ).generate({ format: 'cjs' });
  t.deepEqual(run(output[0].code, root).all, ['acme', 'free', 'undefined']);
});

test("a plugin's load hook reads the variant's file, and only during the build", async (t) => {
  const text = "let plan = 'free';\n/// #if PRO\nplan = 'paid';\n/// #endif\nexport default plan;";
  const root = projectWith(t, [], { 'main.js': "export { default } from './a.part';", 'a.part': text });
  const reading = {
    name: 'reading',
    load: (id) => (id.endsWith('.part') ? fs.readFileSync(id, 'utf8') : null),
  };
  const config = { variants: { free: { variables: { PRO: false } }, pro: { variables: { PRO: true } } } };
  const { readFileSync } = fs;
  const built = await Promise.all(
    ['free', 'pro'].map((name) => build(root, [reading, variant({ config, variant: name, context: root })])),
  );
  t.deepEqual(
    built.map(({ exports }) => exports.default),
    ['free', 'paid'],
  );
  t.is(fs.readFileSync(path.join(root, 'a.part'), 'utf8'), text);
  t.is(fs.readFileSync, readFileSync);
});

test("on Rollup's cache, what a transform hook has read follows another variant", async (t) => {
  const root = projectWith(t, [], {
    'main.js': 'export default INLINED;',
    'src/name.txt': 'base',
    'acme/name.txt': 'acme',
  });
  const name = () => JSON.stringify(fs.readFileSync(path.join(root, 'src/name.txt'), 'utf8'));
  const inlining = { name: 'inlining', transform: (code) => code.replace('INLINED', name) };
  const config = { variants: { base: {}, acme: { overlays: [{ from: 'src', to: 'acme' }] } } };
  let cache;
  for (const wanted of ['base', 'acme', 'base']) {
    const built = await build(root, [inlining, variant({ config, variant: wanted, context: root })], cache);
    t.is(built.exports.default, wanted);
    ({ cache } = built);
  }
});

test('a file that only the overlay has is found through an alias', async (t) => {
  const root = projectWith(t, [], {
    'main.js': "export { default } from '@/own';",
    'src/.keep': '',
    'acme/own.js': "export default 'acme';",
  });
  const config = { variants: { acme: { overlays: [{ from: 'src', to: 'acme' }] } } };
  const { default: alias } = await import('@rollup/plugin-alias');
  const aliases = alias({ entries: { '@': path.join(root, 'src') } });
  const { exports } = await build(root, [
    aliases,
    nodeResolve(),
    variant({ config, variant: 'acme', context: root }),
  ]);
  t.is(exports.default, 'acme');
});

const METHODS = ['map', 'get', 'isEqual', 'sortBy'];
const byPath = (name) =>
  METHODS.map((method) => `export { default as ${method} } from '${name}/${method}';`).join('\n');
const IMPORTS = {
  'lodash/map': byPath('lodash'),
  'lodash-es/map': byPath('lodash-es'),
  'named imports from lodash-es': `export { ${METHODS} } from 'lodash-es';`,
};

function withLodash(t, files) {
  const root = projectWith(t, ['lodash', 'lodash-es'], { 'package.json': '{}', ...files });
  process.chdir(root);
  t.teardown(() => process.chdir(__dirname));
  return root;
}

function assertSlimmed(t, { map, get }) {
  t.deepEqual(map([{ name: 'Ada' }], 'name'), ['Ada']);
  t.is(get({ plan: { seats: 5 } }, 'plan.seats'), 5);
  t.throws(() => map({ a: 1 }, String), {
    message: 'lodash: this call needs { collections: true } in lodashFeatures',
  });
}

for (const [form, main] of Object.entries(IMPORTS)) {
  test(`lodashFeatures slims ${form}`, async (t) => {
    const root = withLodash(t, { 'main.js': main });
    const whole = await build(root, ORDERS.first(null));
    for (const pluginsWith of Object.values(ORDERS)) {
      const { exports, code, warnings } = await build(
        root,
        pluginsWith(lodashFeatures({ shorthands: true })),
      );
      assertSlimmed(t, exports);
      t.deepEqual(warnings, []);
      t.true(code.length < whole.code.length, `${code.length} of ${whole.code.length}`);
    }
  });

  test(`lodashFeatures slims ${form} in a build of Vite's`, async (t) => {
    const root = withLodash(t, { 'main.js': main });
    const [{ output }] = await (
      await import('vite')
    ).build({
      root,
      logLevel: 'silent',
      plugins: [lodashFeatures({ shorthands: true })],
      build: { write: false, lib: { entry: 'main.js', formats: ['cjs'], fileName: 'main' } },
    });
    assertSlimmed(t, run(output[0].code, root));
  });
}

test('lodashFeatures leaves lodash whole for another package', async (t) => {
  const root = withLodash(t, {
    'main.js': `${IMPORTS['lodash/map']}\nexport { default as theirs } from 'other';`,
    'node_modules/other/index.js': "module.exports = require('lodash/map');",
  });
  const { exports } = await build(root, ORDERS.first(lodashFeatures({ shorthands: true })));
  assertSlimmed(t, exports);
  t.deepEqual(exports.theirs({ a: 1 }, String), ['1']);
});

test("other features on Rollup's cache give the same as a cold build", async (t) => {
  const root = withLodash(t, { 'main.js': IMPORTS['lodash/map'] });
  const pluginsFor = (features) => ORDERS.first(lodashFeatures(features));
  const { cache } = await build(root, pluginsFor({}));
  const warm = await build(root, pluginsFor({ collections: true }), cache);
  t.deepEqual(warm.exports.map({ a: 1 }, String), ['1']);
  t.is(warm.code, (await build(root, pluginsFor({ collections: true }))).code);
});

test('an unknown version of lodash is left whole, with one warning', async (t) => {
  const root = withLodash(t, {
    'main.js': "export { default as a } from 'lodash/a';\nexport { default as b } from 'lodash/b';",
  });
  writeFiles(path.join(root, 'node_modules/lodash'), {
    'package.json': '{ "name": "lodash", "version": "3.10.1" }',
    'a.js': "module.exports = 'a';",
    'b.js': "module.exports = 'b';",
  });
  const { exports, warnings } = await build(root, ORDERS.first(lodashFeatures()));
  t.deepEqual({ ...exports }, { a: 'a', b: 'b' });
  t.is(warnings.length, 1);
  t.regex(warnings[0], /lodashFeatures: lodash 3\.10\.1 is left whole/);
});

test('a block with no word of its own fails the build if another plugin compiles it outside its hooks', async (t) => {
  const root = projectWith(t, [], {
    'main.js': 'let seats = 1;\n/// #if PRO\nseats = 9;\n/// #endif\nexport const limits = { seats };',
  });
  const compiled = fs.readFileSync(path.join(root, 'main.js'), 'utf8').replace(/\/\/\/.*/g, '');
  const compiling = { name: 'compiling', load: () => compiled };
  const ours = variant({
    config: { variants: { free: { variables: { PRO: false } } } },
    variant: 'free',
    context: root,
  });
  await t.throwsAsync(build(root, [ours, compiling]), {
    message: /main\.js:2:5 {2}This block is in the output[^]*variant-loaders run/,
  });
});

test('a misspelt feature is an error that suggests the right one', (t) => {
  t.throws(() => lodashFeatures({ shorthand: true }), {
    message: /^Invalid lodashFeatures options[^]*Did you mean shorthands/,
  });
});

test('what a hook read for a module in an earlier build is forgotten when the module is made again', async (t) => {
  const root = projectWith(t, [], {
    'main.js': "export { default } from './a.css';",
    'a.css': 'pro.css',
    'pro.css': 'a{}',
    'free.css': 'b{}',
  });
  const inlining = {
    name: 'inlining',
    transform: (name, id) =>
      id.endsWith('.css')
        ? `export default ${JSON.stringify(fs.readFileSync(path.join(root, name), 'utf8'))}`
        : null,
  };
  const plugins = [
    variant({
      config: { variants: { free: { forbid: { files: ['pro.css'] } } } },
      variant: 'free',
      context: root,
    }),
    inlining,
  ];
  await t.throwsAsync(build(root, plugins), { message: /pro\.css {2}is in the output/ });
  writeFiles(root, { 'a.css': 'free.css' });
  t.is((await build(root, plugins)).exports.default, 'b{}');
});
