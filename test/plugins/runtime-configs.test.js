const { execFileSync, spawnSync } = require('node:child_process');
const path = require('node:path');
const vm = require('node:vm');
const test = require('ava').default;
const { RuntimeConfigsPlugin } = require('variant-loaders');
const { build, createCompiler, watch } = require('../helpers/build');
const { fixture, project, writeFiles } = require('../helpers/project');

const request = '@org/config';
const MODES = ['development', 'production'];
const STAGING = {
  api: 'STAGING_API',
  debug: true,
  limits: { seats: -5, tags: ['a'] },
  spare: 'STAGING_SPARE',
};
const LIVE = { api: 'LIVE_API', debug: false, limits: { seats: 50, tags: [] }, spare: 'LIVE_SPARE' };

const configsOf = (configs) => Object.entries(configs).map(([name, config]) => ({ name, config }));
const plugin = (configs = { staging: STAGING, live: LIVE }, options) =>
  new RuntimeConfigsPlugin({ request, configs: configsOf(configs), ...options });
const inlined = (inline, configs) => plugin(configs, { inline });
const buildApp = (t, files, config) =>
  build(project(t, typeof files === 'string' ? { 'index.js': files } : files), {
    plugins: [plugin()],
    ...config,
  });
const diskCache = (root) => ({ type: 'filesystem', cacheDirectory: path.join(root, '../cache') });
const childLoader = JSON.stringify(`${fixture('runtime-configs/childCompilerLoader.js')}!./task.js`);

/** A global scope of its own, in which emitted files can be run one after another. */
function createScope(console) {
  const context = vm.createContext({ console });
  return function load(result, name) {
    if (result.errors.length > 0) throw new Error(result.errors.join('\n'));
    const module = { exports: {} };
    const run = vm.compileFunction(result.files[name], ['module', 'exports', 'require'], {
      parsingContext: context,
    });
    run(module, module.exports, (file) => load(result, path.posix.join(file)));
    return module.exports;
  };
}

/** The entry's `value`, copied out of its scope. */
async function valueOf(result, configName, entry = 'main.js') {
  const load = createScope();
  if (configName)
    load(
      result,
      Object.keys(result.files).find((file) => file.startsWith(`config-${configName}`)),
    );
  return JSON.parse(JSON.stringify(await load(result, entry).value));
}

const shipped = (result) => Object.values(result.files).join('\n');
const appFiles = ({ files }) => Object.entries(files).filter(([name]) => !name.startsWith('config-'));

const BARRELS = {
  'named.js': `export { api as url, spare } from '${request}';`,
  'star.js': `export * from '${request}'; export * from './other'; export const own = 1;`,
  'other.js': 'export const other = 2;',
  'nested.js': `export * from './star'; export * as all from '${request}'; export { default as whole } from '${request}';`,
};

// Each reads only the key KEY.
const READS = {
  'a named import': `import { KEY } from '${request}'; export const value = KEY;`,
  'a default import': `import config from '${request}'; export const value = config.KEY;`,
  'a namespace import': `import * as config from '${request}'; export const value = config.KEY;`,
  'a destructured import': `import config from '${request}'; const { KEY } = config; export const value = KEY;`,
  'a method of a value': `import config from '${request}'; export const value = config.KEY.trim();`,
  require: `exports.value = require('${request}').KEY;`,
  'a destructured require': `const { KEY } = require('${request}'); exports.value = KEY;`,
  'import()': `export const value = (async () => { const { KEY } = await import('${request}'); return KEY; })();`,
  'a re-export': `export { KEY as value } from '${request}';`,
  'export *': "import { KEY, own, other } from './star'; export const value = own + other === 3 && KEY;",
  'export * twice': "import { KEY } from './nested'; export const value = KEY;",
  'export * as': "import { all } from './nested'; export const value = all.KEY;",
  'a re-exported default': "import * as barrel from './nested'; export const value = barrel.whole.KEY;",
};

for (const mode of MODES) {
  for (const [title, source] of Object.entries(READS)) {
    const sources = (key) => ({ ...BARRELS, 'index.js': source.replaceAll('KEY', key) });

    test(`${mode}: ${title} reads the loaded config, and other keys do not ship`, async (t) => {
      const result = await buildApp(t, sources('api'), { mode });
      t.deepEqual(result.warnings, []);
      t.is(await valueOf(result, 'staging'), 'STAGING_API');
      t.is(await valueOf(result, 'live'), 'LIVE_API');
      t.notRegex(shipped(result), /_SPARE/);
    });

    test(`${mode}: ${title} of an unknown key fails the build`, async (t) => {
      const { errors, warnings } = await buildApp(t, sources('apo'), { mode });
      t.is(errors.length, 1);
      t.regex(
        errors[0],
        /^index\.js:1:\d+ {2}.* no key "apo" in the configs "staging", "live"\. Did you mean api\?/,
      );
      t.deepEqual(warnings, []);
    });

    test(`${mode}: ${title} works inline`, async (t) => {
      const result = await buildApp(t, sources('api'), {
        mode,
        devtool: 'source-map',
        plugins: [inlined('live')],
      });
      t.is(await valueOf(result), 'LIVE_API');
      t.notRegex(shipped(result), /STAGING|_SPARE/);
    });
  }

  for (const [title, source] of Object.entries({
    'a default import that escapes': `import config from '${request}'; export const value = { ...config };`,
    'a namespace that escapes': `import * as all from '${request}'; export const value = Object(all).default;`,
    'a barrel that escapes':
      "import * as all from './star'; const { own, other, ...rest } = Object(all); export const value = rest;",
    'an outer barrel that escapes':
      "import * as ns from './nested'; const { own, other, all, whole, ...rest } = Object(ns); export const value = rest;",
    'a computed key': `import c from '${request}'; export const value = {}; for (const k of ['api', 'debug', 'limits', 'spare']) value[k] = c[k];`,
    'a rest pattern': `const { api, ...rest } = require('${request}'); exports.value = { api, ...rest };`,
    'a bare require': `exports.value = require('${request}');`,
    'a dynamic import': `export const value = import('${request}').then((all) => all.default);`,
  })) {
    test(`${mode}: ${title} keeps every key`, async (t) => {
      t.deepEqual(
        await valueOf(await buildApp(t, { ...BARRELS, 'index.js': source }, { mode }), 'live'),
        LIVE,
      );
    });
  }

  test(`${mode}: several entries, lazy chunks, runtimeChunk and splitChunks`, async (t) => {
    const files = {
      'a.js': `import { url } from './named'; export const value = import('./lazy').then((m) => [url, m.seats]);`,
      'b.js': `import { url } from './named'; import { debug } from '${request}'; export const value = [url, debug];`,
      'lazy.js': `import { limits } from '${request}'; export const seats = limits.seats;`,
      ...BARRELS,
    };
    const optimization = { runtimeChunk: 'single', splitChunks: { chunks: 'all', minSize: 0 } };
    const result = await buildApp(t, files, { mode, entry: { a: './a.js', b: './b.js' }, optimization });
    t.deepEqual(await valueOf(result, 'staging', 'a.js'), ['STAGING_API', -5]);
    t.deepEqual(await valueOf(result, 'live', 'b.js'), ['LIVE_API', false]);
    t.notRegex(shipped(result), /_SPARE/);
  });

  test(`${mode}: values stay text`, async (t) => {
    const json =
      '{"text":"\'\\"`${a}\\\\ </script><!-- \\u2028\\u2029 é😀\\ud800","__proto__":{"__proto__":1},"a-b":0,"default":2}';
    const source = `import c from '${request}'; export const value = [JSON.stringify(c), c.text, c.__proto__.__proto__, c.default];`;
    const odd = JSON.parse(json);
    const expected = [JSON.stringify(odd), odd.text, 1, 2];
    const result = await buildApp(t, source, { mode, plugins: [plugin({ odd })] });
    t.deepEqual(await valueOf(result, 'odd'), expected);
    t.notRegex(result.files['config-odd.js'], /<|[^\n -~]/);
    t.deepEqual(
      await valueOf(await buildApp(t, source, { mode, plugins: [inlined('odd', { odd })] })),
      expected,
    );
  });

  test(`${mode}: inlined values fit wherever a name did`, async (t) => {
    const source = `import c, { api, limits } from '${request}'
      let first = 1
      api.length
      c.debug ? first++ : first--
      const shadowed = (api) => (api ? 'own' : 'none')
      export const value = [{ api }, limits.seats ** 2, 1 -limits.seats, typeof api, first, shadowed(0), c.limits.tags[0], limits, c?.api]`;
    const result = await buildApp(t, source, { mode, plugins: [inlined('staging')] });
    t.deepEqual(await valueOf(result), [
      { api: STAGING.api },
      25,
      6,
      'string',
      2,
      'none',
      'a',
      STAGING.limits,
      STAGING.api,
    ]);
  });
}

for (const [hash, realContentHash] of [
  ['contenthash', true],
  ['contenthash:8', false],
  ['contenthash:base64url:8', true],
  ['chunkhash', false],
  ['fullhash', true],
]) {
  test(`[${hash}], realContentHash ${realContentHash}: a new value changes only its config's file`, async (t) => {
    const root = project(t, {
      'index.js': `import { debug } from '${request}'; export const value = [debug, import('./lazy')];`,
      'lazy.js': `export { api } from '${request}';`,
    });
    const filename = `[name].[${hash}].js`;
    const buildWith = (api) =>
      build(root, {
        mode: 'production',
        devtool: 'source-map',
        output: { filename, chunkFilename: filename },
        optimization: { realContentHash },
        plugins: [plugin({ staging: { ...STAGING, api }, live: LIVE })],
      });
    const [before, after] = [await buildWith('STAGING_ONE'), await buildWith('STAGING_LONGER')];
    t.deepEqual(appFiles(after), appFiles(before));
    t.notRegex(appFiles(after).join(), /STAGING|LIVE/);
    const renamed = Object.keys(after.files).filter((name) => !(name in before.files));
    t.regex(renamed.join(), /^config-staging\.[\w-]+\.js$/);

    const main = Object.keys(after.files).find((name) => /^main.*js$/.test(name));
    t.throws(() => createScope()(after, main), {
      any: true,
      message: `No config is loaded for ${request}. Load one of these before the bundle: config-staging.*.js, config-live.*.js`,
    });
  });
}

for (const [chunkFilename, names] of [
  [undefined, 'config-staging.js, config-live.js'],
  ['js/[id].chunk.js', 'js/config-staging.chunk.js, js/config-live.chunk.js'],
  [({ chunk }) => `${chunk.name.toUpperCase()}.js`, 'CONFIG-STAGING.js, CONFIG-LIVE.js'],
]) {
  test(`with no config loaded, the error names ${names}`, async (t) => {
    const result = await buildApp(t, `import '${request}';`, { output: { chunkFilename } });
    const { message } = t.throws(() => createScope()(result, 'main.js'), { any: true });
    t.is(message.split('bundle: ')[1], names);
    t.true(names.split(', ').every((name) => name in result.files));
  });
}

test('a key that one config lacks names the key, the config and the file', async (t) => {
  const files = {
    'index.js': "import './src/a.mjs';",
    'src/a.mjs': `import { api } from '${request}';\nfetch(api, api);`,
  };
  for (const inline of [undefined, 'staging']) {
    const { errors } = await buildApp(t, files, {
      plugins: [inlined(inline, { staging: STAGING, live: {} })],
    });
    t.deepEqual(errors, [
      `src/a.mjs:2:7  ${request} has no key "api" in the config "live". Add it there; null will do.\n` +
        '  2 | fetch(api, api);\n    |       ^',
    ]);
  }
});

test('an unknown key fails even if it is imported and never used', async (t) => {
  t.regex((await buildApp(t, `import { nope } from '${request}';`)).errors.join(), /no key "nope"/);
});

test('`in` and hasOwnProperty may ask for a key that a config lacks', async (t) => {
  for (const question of ["'api' in config", "config.hasOwnProperty('api')"]) {
    const source = `import config from '${request}'; export const value = ${question};`;
    const result = await buildApp(t, source, { plugins: [plugin({ staging: STAGING, live: {} })] });
    t.deepEqual([await valueOf(result, 'staging'), await valueOf(result, 'live')], [true, false]);
  }
});

test('production leaves out a key that only dropped code reads', async (t) => {
  const files = {
    'index.js': "import { used } from './lib'; export const value = used();",
    'lib.js': `import { api, spare } from '${request}'; export const used = () => api; export const unused = () => spare;`,
  };
  const result = await buildApp(t, files, { mode: 'production' });
  t.is(await valueOf(result, 'live'), 'LIVE_API');
  t.notRegex(shipped(result), /_SPARE/);
});

test('inline drops dead branches: nested, in lazy chunks and behind re-exports', async (t) => {
  const files = {
    ...BARRELS,
    'index.js': `import config, { debug } from '${request}';
      if (debug) import('./tools');
      if (config.limits.seats === 1) require('./does-not-exist');
      const isSmall = config.limits.seats < 10;
      export const value = import('./lazy').then((lazy) => [isSmall ? 'DEAD_1' : 'big', lazy.a, lazy.b]);`,
    'lazy.js': `import { url } from './named'; import { limits } from './nested'; import { c } from './old';
      export const a = url === 'LIVE_API' && limits.seats === 50 ? 'live' : 'DEAD_2'; export const b = c;`,
    'old.js': `exports.c = require('${request}').debug ? 'DEAD_3' : 'quiet';`,
    'tools.js': "console.log('DEAD_4');",
  };
  const result = await buildApp(t, files, { mode: 'production', plugins: [inlined('live')] });
  t.deepEqual(await valueOf(result), ['big', 'live', 'quiet']);
  t.notRegex(shipped(result), /DEAD_|STAGING|_SPARE/);
  t.is(Object.keys(result.files).length, 2);
});

for (const mode of MODES) {
  test(`${mode}: the file system cache follows values, keys and inline`, async (t) => {
    const root = project(t, {
      ...BARRELS,
      'index.js': `import { debug } from '${request}'; import { read } from './reader'; export const value = [debug ? 'ON' : 'OFF', read()];`,
      'reader.js': "import { url } from './named'; export const read = () => url;",
    });
    const buildWith = (instance) => build(root, { mode, cache: diskCache(root), plugins: [instance] });
    const changed = { live: { ...LIVE, api: 'NEW_API' } };

    t.deepEqual(await valueOf(await buildWith(plugin({ live: LIVE })), 'live'), ['OFF', 'LIVE_API']);
    const cached = await buildWith(plugin(changed));
    t.deepEqual([cached.built, cached.warnings], [[], []]);
    t.deepEqual(await valueOf(cached, 'live'), ['OFF', 'NEW_API']);
    const failed = await buildWith(plugin({ live: { api: '', spare: '' } }));
    t.deepEqual(failed.built, []);
    t.regex(failed.errors.join(), /index\.js.*no key "debug"/);

    t.deepEqual(await valueOf(await buildWith(inlined('staging'))), ['ON', 'STAGING_API']);
    const live = await buildWith(inlined('live'));
    t.deepEqual(await valueOf(live), ['OFF', 'LIVE_API']);
    t.notRegex(shipped(live), /STAGING|'ON'|"ON"/);
    t.deepEqual(await valueOf(await buildWith(inlined('live', changed))), ['OFF', 'NEW_API']);
    t.deepEqual(await valueOf(await buildWith(plugin()), 'staging'), ['ON', 'STAGING_API']);
  });
}

for (const inline of [undefined, 'live']) {
  test(`watch mode follows keys and values${inline ? ', inline' : ', with hot module replacement'}`, async (t) => {
    const reading = (key) => ({ 'barrel.js': `export { ${key} as chosen } from '${request}';` });
    const root = project(t, {
      'index.js': "import { chosen } from './barrel'; export const value = chosen;",
      ...reading('api'),
    });
    const live = { ...LIVE };
    let runs = 0;
    function* configs() {
      runs++;
      yield { name: 'live', config: live };
    }
    const hot = inline ? [] : [new (require('webpack').HotModuleReplacementPlugin)()];
    const plugins = [new RuntimeConfigsPlugin({ request, configs, inline }), ...hot];
    const { until, watching } = watch(t, root, {
      mode: 'development',
      experiments: { cacheUnaffected: true },
      plugins,
    });
    const read = (result) => valueOf(result, inline ? undefined : 'live');
    const afterEdit = () => until(({ built }) => built.includes('barrel.js'));

    t.is(await read(await until()), 'LIVE_API');
    writeFiles(root, reading('spare'));
    t.is(await read(await afterEdit()), 'LIVE_SPARE');
    live.spare = 'CHANGED';
    watching.invalidate();
    t.is(await read(await until((result) => shipped(result).includes('CHANGED'))), 'CHANGED');
    writeFiles(root, reading('nope'));
    t.regex((await until(({ errors }) => errors.length > 0)).errors[0], /^barrel\.js.*no key "nope"/);
    t.is(runs, 1);
  });
}

test("a child compiler's reads are served by the same chunks, also from the cache", async (t) => {
  const root = project(t, {
    'index.js': `require(${childLoader});`,
    'task.js': `export { api as value } from '${request}';`,
  });
  for (let round = 0; round < 2; round++) {
    const result = await build(root, { cache: diskCache(root), plugins: [plugin()] });
    t.deepEqual(Object.keys(result.files).sort(), [
      'child.js',
      'config-live.js',
      'config-staging.js',
      'main.js',
    ]);
    t.is(await valueOf(result, 'live', 'child.js'), 'LIVE_API');
  }
});

test('a child compiler that runs too late to add a key is an error', async (t) => {
  const late = (compiler) =>
    compiler.hooks.thisCompilation.tap('late', (compilation) => {
      compilation.hooks.processAssets.tapAsync('late', (_, done) => {
        const entry = new compiler.webpack.EntryPlugin(compiler.context, './task.js', 'late');
        compilation.createChildCompiler('late', {}, [entry]).runAsChild((error) => done(error));
      });
    });
  const files = {
    'index.js': `export { api } from '${request}';`,
    'task.js': `console.log(require('${request}').spare);`,
  };
  const { errors } = await buildApp(t, files, { plugins: [plugin(), late] });
  t.regex(errors.join(), /task\.js:1.*were written without "spare"/);
});

test('two instances share one file for each name', async (t) => {
  const flags = new RuntimeConfigsPlugin({ request: 'flags', configs: configsOf({ live: { api: 'FLAG' } }) });
  const source = `exports.value = [require('${request}').api, require('flags').api];`;
  t.deepEqual(await valueOf(await buildApp(t, source, { plugins: [plugin(), flags] }), 'live'), [
    'LIVE_API',
    'FLAG',
  ]);
});

test('one instance serves several compilers at once', async (t) => {
  const plugins = [plugin()];
  const [a, b] = await Promise.all(
    ['api', 'spare'].map((key) => buildApp(t, READS.require.replace('KEY', key), { plugins })),
  );
  t.deepEqual([await valueOf(a, 'live'), await valueOf(b, 'live')], ['LIVE_API', 'LIVE_SPARE']);
  t.notRegex(shipped(a), /_SPARE/);
});

for (const [title, outputs, extra] of [
  ['different names', [{ uniqueName: 'a' }, { uniqueName: 'b' }], {}],
  ['no names and different keys', [{}, {}], { more: 1 }],
]) {
  test(`two apps with ${title} keep their own configs`, async (t) => {
    const source = READS.require.replace('KEY', 'api');
    const a = await buildApp(t, source, { output: outputs[0], plugins: [plugin({ live: { api: 'A' } })] });
    const b = await buildApp(t, source, {
      output: outputs[1],
      plugins: [plugin({ live: { api: 'B', ...extra } })],
    });
    const load = createScope({ warn: t.fail });
    for (const app of [a, b]) load(app, 'config-live.js');
    t.deepEqual([load(a, 'main.js').value, load(b, 'main.js').value], ['A', 'B']);
  });
}

test('a second config for the same app warns', async (t) => {
  const result = await buildApp(t, READS.require.replace('KEY', 'api'));
  const warnings = [];
  const load = createScope({ warn: (text) => warnings.push(text) });
  for (const name of ['live', 'live', 'staging']) load(result, `config-${name}.js`);
  t.is(warnings.length, 1);
  t.regex(warnings[0], /second config.*output\.uniqueName/);
});

for (const [title, flag, extension, config] of [
  ['node -r', '-r', 'js', {}],
  [
    'node --import with output.module',
    '--import',
    'mjs',
    {
      experiments: { outputModule: true },
      output: { module: true, libraryTarget: 'module', filename: '[name].mjs' },
    },
  ],
]) {
  test(`${title} serves the app and its worker threads`, async (t) => {
    const files = {
      'index.js': `import { Worker } from 'worker_threads'; import { api } from '${request}';
        new Worker(new URL('./thread.js', import.meta.url)).on('message', (seats) => console.log(api + ' ' + seats));`,
      'thread.js': `import { parentPort } from 'worker_threads'; import { limits } from '${request}'; parentPort.postMessage(limits.seats);`,
    };
    const result = await buildApp(t, files, { mode: 'production', target: 'node20', ...config });
    const options = { cwd: project(t, result.files), encoding: 'utf8' };
    const main = `main.${extension}`;
    t.is(
      execFileSync(process.execPath, [flag, `./config-live.${extension}`, main], options),
      'LIVE_API 50\n',
    );
    t.regex(spawnSync(process.execPath, [main], options).stderr, /Error: No config is loaded/);
  });
}

test('neither externals nor rules take the request', async (t) => {
  const rules = [{ exclude: /index\.js$/, type: 'asset/resource' }];
  const result = await buildApp(t, READS.require.replace('KEY', 'api'), { externals: /^@/, rules });
  t.is(await valueOf(result, 'live'), 'LIVE_API');
});

test('the hooks give each config with its chunk', async (t) => {
  const calls = [];
  const listener = (compiler) =>
    compiler.hooks.make.tap('test', (compilation) => {
      const { configChunk, configChunks } = RuntimeConfigsPlugin.getHooks(compilation);
      configChunk.tap('test', (config, chunk) => calls.push([config, chunk.name]));
      configChunks.tap('test', (configs, chunks) =>
        calls.push(configs.map(({ name }, i) => [name, ...chunks[i].files])),
      );
    });
  const { stats } = await buildApp(t, `import '${request}';`, { plugins: [listener, plugin()] });
  t.deepEqual(calls, [
    [{ name: 'staging', config: STAGING }, 'config-staging'],
    [{ name: 'live', config: LIVE }, 'config-live'],
    [
      ['staging', 'config-staging.js'],
      ['live', 'config-live.js'],
    ],
  ]);
  t.deepEqual(stats.toJson('verbose').assetsByChunkName['config-live'], ['config-live.js']);
});

test('a request that nothing imports is a warning', async (t) => {
  t.regex((await buildApp(t, '')).warnings.join(), /nothing imports @org\/config/);
});

for (const [title, config, message] of [
  [
    'a fixed chunkFilename',
    { output: { chunkFilename: 'chunk.js' } },
    /"live" the same name as the config "staging": chunk\.js\. Put \[name\]/,
  ],
  [
    'a name only in the query',
    { output: { chunkFilename: 'chunk.js?[name]' } },
    /the same name as the config "staging"/,
  ],
  [
    "an app file's name",
    { output: { filename: 'config-live.js', chunkFilename: '[name].js' } },
    /same name as a file of the app/,
  ],
  ["an entry's name", { entry: { 'config-live': './index.js' } }, /the app has a chunk named config-live/],
]) {
  test(`${title} is an error`, async (t) => {
    const { errors } = await buildApp(t, `import '${request}';`, config);
    t.is(errors.length, 1);
    t.regex(errors[0], message);
  });
}

const circular = {};
circular.self = circular;
const holding = (value) => ({ configs: configsOf({ live: { a: [{ 'b-c': value }] } }) });

for (const [options, message] of [
  [holding(undefined), 'in "live", config.a[0]["b-c"] is undefined, which JSON cannot hold'],
  [holding(() => {}), 'is a function'],
  [holding(NaN), 'is NaN'],
  [holding(1n), 'is a bigint'],
  [holding(Symbol()), 'is a symbol'],
  [holding(new Date()), 'is an instance of Date'],
  [holding(new Array(1)), '[0] is undefined'],
  [holding({ [Symbol()]: 1 }), 'a symbol key'],
  [holding(circular), '.self is a circular reference'],
  [{ configs: configsOf({ live: new Map() }) }, 'config is an instance of Map'],
  [{ configs: configsOf({ live: [] }) }, 'config should be an object'],
  [{ configs: [...configsOf({ live: {} }), ...configsOf({ live: {} })] }, 'two configs are named "live"'],
  [{ configs: configsOf({ live: {}, Live: {} }) }, 'two configs are named "Live"'],
  [{ configs: configsOf({ '../live': {} }) }, 'goes into a file name'],
  [{ configs: [] }, 'non-empty'],
  [{ inline: 'stagign' }, 'Did you mean staging?'],
  [{ inlin: 'live' }, 'Did you mean inline?'],
]) {
  test(`rejected: ${message}`, (t) => {
    t.throws(() => plugin(undefined, options), {
      name: 'VariantError',
      message: (text) => text.includes(message),
    });
  });
}

for (const [configs, message] of [
  [
    function* () {
      yield { name: 'live' };
    },
    /misses the property 'config'/,
  ],
  [
    function* () {
      yield* holding(NaN).configs;
    },
    /is NaN/,
  ],
  [async function* () {}, /cannot be async/],
  [() => JSON.parse('{'), /the configs function threw/],
]) {
  test(`a generator's mistake is the build's only error: ${message.source}`, async (t) => {
    const { errors } = await buildApp(t, READS.require, { plugins: [plugin(undefined, { configs })] });
    t.is(errors.length, 1);
    t.regex(errors[0], message);
  });
}

test('two instances with one request are rejected', (t) => {
  t.throws(() => createCompiler(__dirname, { plugins: [plugin(), plugin()] }), { message: /two instances/ });
});

test('webpack 4 is rejected', (t) => {
  t.throws(() => createCompiler(__dirname, { host: 'webpack4', plugins: [plugin()] }), {
    message: /webpack 5/,
  });
});
