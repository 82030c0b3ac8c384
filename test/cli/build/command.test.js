const fs = require('node:fs');
const path = require('node:path');
const test = require('ava').default;
const { shareOf } = require('../../../dist/cli/chooseVariants');
const {
  exportsOf,
  rebuiltIn,
  webpackConfig,
  webpackProject,
  writtenIn,
} = require('../../helpers/buildCommand');
const { command, editions, projectWith } = require('../../helpers/command');
const { GATED, readFiles, writeFiles } = require('../../helpers/project');

const app = (t, files, config = editions()) =>
  webpackProject(t, config, { 'src/index.js': GATED, 'webpack.config.js': webpackConfig(), ...files });

const OBJECT = `{ mode: 'none', plugins: [new VariantPlugin()], output: { path: folder, library: { type: 'commonjs2' } } }`;
const FOLDER = "process.cwd() + '/dist/' + process.env.VARIANT";
const IMPORTS = "import { VariantPlugin } from 'variant-loaders'; import { folder } from './folder.mjs';";
const REQUIRES =
  "const { VariantPlugin } = require('variant-loaders'); const folder = require('./folder.cjs');";

for (const [form, files] of Object.entries({
  'a promise of an array': {
    'webpack.config.cjs': `${REQUIRES} module.exports = Promise.resolve([async () => (${OBJECT})]);`,
  },
  'an ES module': { 'webpack.config.mjs': `${IMPORTS} export default await ${OBJECT};` },
  TypeScript: {
    'webpack.config.ts': `${IMPORTS} import { name } from './name';
      export default { ...${OBJECT}, output: { path: folder, filename: name, library: { type: 'commonjs2' } } } as object;`,
    'name.ts': `export const name: string = '../' + process.env.VARIANT + '/main.js';`,
  },
  'one that extends another': {
    'webpack.config.js': "module.exports = { extends: './base.js' };",
    'base.js': `${REQUIRES} module.exports = ${OBJECT};`,
  },
})) {
  test(`a config that is ${form} runs for each variant, with the files that it imports`, async (t) => {
    const root = webpackProject(t, editions(), {
      'src/index.js': GATED,
      'folder.cjs': `module.exports = ${FOLDER};`,
      'folder.mjs': `export const folder = ${FOLDER};`,
      ...files,
    });
    const { status, stdout, stderr } = await command(root, 'build');
    t.is(status, 0, stdout + stderr);
    t.deepEqual([exportsOf(root, 'free'), exportsOf(root, 'pro')], ['free', 'SECRET']);
    t.notRegex(stdout, /note:/);
  });
}

test('the config gets --env and --mode as from webpack-cli, and only the named variant is built', async (t) => {
  const root = app(t, {
    'other.js': webpackConfig('plugins: [plugin, new webpack.DefinePlugin({ ARGV: JSON.stringify(argv) })]'),
    'src/index.js': 'module.exports = [ARGV, process.env.NODE_ENV];',
  });
  const line = 'build pro pro --webpack-config other.js --mode production --env a b.c=1=2 --env b.d=x none=';
  const { stdout } = await command(root, line, { env: { VARIANT: 'free' } });
  const env = { WEBPACK_BUNDLE: true, WEBPACK_BUILD: true, a: true, b: { c: '1=2', d: 'x' }, variant: 'pro' };
  t.deepEqual(exportsOf(root, 'pro'), [{ env, mode: 'production' }, 'production']);
  t.regex(
    stdout,
    /^pro: built in [\d.]+ s, 1 of 1 module rebuilt, 0\.\d kB in dist\/pro, no findings\nBuilt 1 of 1 variant in [\d.]+ s\.\n$/,
  );
});

test('a config without VariantPlugin gets one, and a note says so', async (t) => {
  const root = app(t, { 'webpack.config.js': webpackConfig('plugins: []') });
  const { stdout } = await command(root, 'build');
  t.deepEqual([exportsOf(root, 'free'), exportsOf(root, 'pro')], ['free', 'SECRET']);
  t.is(stdout.match(/webpack\.config\.js has no VariantPlugin, so build adds one/g).length, 1);
});

test('a variant that fails, in whatever way, writes nothing and does not stop the others', async (t) => {
  const failing = [
    'syntax',
    'forbidden',
    'config',
    'options',
    'wrapped',
    'sibling',
    'emit',
    'uncaught',
    'silent',
  ];
  const variants = Object.fromEntries(
    ['first', ...failing, 'last'].map((name) => [name, { variables: { NAME: name } }]),
  );
  variants.forbidden.forbid = { text: ['hello'] };
  const root = webpackProject(
    t,
    { variants },
    {
      'src/index.js': "module.exports = 'hello';\n/// #if NAME === 'syntax'\n{\n/// #endif\n",
      'src/server.js': "/// #if NAME === 'sibling'\nrequire('./missing');\n/// #endif\n",
      'dist/sibling/earlier.js': 'kept',
      'webpack.config.js': `
      const { VariantPlugin } = require('variant-loaders');
      module.exports = ({ variant }) => {
        if (variant === 'config') throw new Error('No keys for this one.');
        const trouble = {
          wrapped: (compiler) => new VariantPlugin({ variant: 'first' }).apply(compiler),
          emit: ({ hooks }) => hooks.emit.tap({ name: 'test', stage: 500 }, ({ errors }) => void errors.push(new Error('Late.'))),
          uncaught: ({ hooks }) => hooks.make.tapAsync('test', () => setImmediate(() => { throw new Error('Astray.'); })),
          silent: ({ hooks }) => hooks.make.tapAsync('test', () => {}),
        }[variant];
        const path = __dirname + '/dist/' + variant;
        return [
          { mode: 'development', output: { path, clean: true }, plugins: [new VariantPlugin(), trouble] },
          { mode: variant === 'options' ? 'wrong' : 'none', entry: './src/server.js', output: { path: path + '-server' } },
        ];
      };`,
    },
  );
  const { status, stdout } = await command(root, 'build');
  t.is(status, 1);
  t.deepEqual(Object.keys(readFiles(path.join(root, 'dist'))), [
    'first-server/main.js',
    'first/main.js',
    'last-server/main.js',
    'last/main.js',
    'sibling/earlier.js',
  ]);
  for (const message of [
    /error in syntax: \.\/src\/index\.js .*\n {2}Module parse failed/,
    /error in forbidden: [^]*hello/,
    /error in config: Error: No keys for this one\. \(.*webpack\.config\.js:4:\d+\)/,
    /error in options: Invalid configuration object/,
    /error in wrapped: .*VariantPlugin for "first" when it is asked for "wrapped"/,
    /error in sibling: [^]*Can't resolve '\.\/missing'/,
    /error in emit: Late/,
    /error in uncaught: Error: Astray/,
    /error in silent: .*never called back/,
    new RegExp(`Built 2 of 11 variants in .* Failed: ${failing.join(', ')}\\.\n$`),
  ])
    t.regex(stdout, message);
});

test("a config that depends on another finds that one's output", async (t) => {
  const root = app(t, {
    'src/second.js': 'module.exports = require("first");',
    'base.js': webpackConfig(),
    'webpack.config.js': `module.exports = (env) => {
      const [first, second] = [0, 1].map(() => require('./base')(env));
      const resolve = { alias: { first: first.output.path + '/first.js' } };
      first.output.filename = 'first.js';
      return [{ ...second, resolve, entry: './src/second.js', dependencies: ['first'] }, { ...first, name: 'first' }];
    };`,
  });
  t.is((await command(root, 'build')).status, 0);
  t.deepEqual([exportsOf(root, 'free'), exportsOf(root, 'pro')], ['free', 'SECRET']);
});

for (const [line, config, message] of [
  ['build', webpackConfig('output: {}'), /"free" and "pro" would both be written to dist\. Give each/],
  [
    'build',
    webpackConfig("output: { path: __dirname + (variant === 'pro' ? '/dist/pro' : '/dist') }"),
    /"pro" would be written to dist\/pro, inside the output of "free"/,
  ],
  [
    'build',
    webpackConfig("plugins: [new VariantPlugin({ report: 'r.json' })]"),
    /both write the report r\.json/,
  ],
  [
    'build',
    webpackConfig("plugins: [new VariantPlugin({ variant: 'free' })]"),
    /for "free" when it is asked for "pro"/,
  ],
  ['build', '\nmodule.exports = {,};', /cannot be loaded: .*webpack\.config\.js:2/],
  ['build', 'module.exports = () => {};', /gives no webpack config/],
  ['build fre', '', /Did you mean free/],
  ['build x*', '', /No variant matches "x\*"/],
  ['build --webpack-config none.js', '', /none\.js is not a file/],
  ['build --shard 3/2', '', /Write 2\/4/],
  ['build --env variant=pro', '', /Name the variants after "build"/],
]) {
  test(`"${line}" is an error before anything is written: ${message}`, async (t) => {
    const root = app(t, { 'webpack.config.js': config });
    const { status, stdout, stderr } = await command(root, line);
    t.deepEqual([status, stdout, writtenIn(root)], [2, '', []]);
    t.regex(stderr, message);
    t.notRegex(stderr, /^\s+at /m);
  });
}

test('a project without webpack is told to install it', async (t) => {
  const { status, stderr } = await command(projectWith(t, editions(), { 'webpack.config.js': '' }), 'build', {
    env: { NODE_PATH: '' },
  });
  t.is(status, 2);
  t.regex(stderr, /webpack cannot be found from webpack\.config\.js\. Install webpack 5/);
  t.regex(stderr, /variant-loaders run --all --collect dist -- npm run build\n$/);
});

test('a project without a webpack config is pointed to run', async (t) => {
  const { status, stderr } = await command(projectWith(t, editions(), {}), 'build');
  t.is(status, 2);
  t.regex(stderr, /no webpack\.config\.js.* variant-loaders run --all --collect dist -- npm run build\n$/);
});

test('a glob chooses the variants that it matches, each once', async (t) => {
  const root = app(
    t,
    { 'src/index.js': '' },
    { variants: { 'acme-free': {}, 'acme-pro': {}, 'beta-pro': {} } },
  );
  const { stdout } = await command(root, 'build acme-pro acme-*');
  t.deepEqual(Object.keys(rebuiltIn(stdout)), ['acme-pro', 'acme-free']);
});

for (const [when, hook, written] of [
  ['while it compiles leaves that variant unwritten', 'make', ['a']],
  ['while it writes lets that variant finish', 'assetEmitted', ['a', 'b']],
]) {
  test(`Ctrl-C ${when}, and starts no other`, async (t) => {
    const interrupt = `({ hooks }) => variant === 'b' && hooks.${hook}.tapPromise('test', () => new Promise((resolve) => {
      const alive = setInterval(() => {}, 1000);
      process.once('SIGINT', () => resolve(clearInterval(alive))).kill(process.pid, 'SIGINT');
    }))`;
    const root = webpackProject(
      t,
      { variants: { a: {}, b: {}, c: {} } },
      {
        'src/index.js': '',
        'webpack.config.js': webpackConfig(`plugins: [plugin, ${interrupt}]`),
      },
    );
    const { status, stdout, stderr } = await command(root, 'build');
    t.deepEqual([status, stderr, writtenIn(root)], [130, '', written]);
    t.regex(stdout, new RegExp(`Stopped before writing ${written.length === 1 ? 'b, c' : 'c'}\\.\n$`));
  });
}

test('a terminal shows progress, and then a table', async (t) => {
  const root = app(t, {}, editions({ free: { strings: { UNUSED: 'x' } } }));
  writeFiles(root, { 'terminal.cjs': 'process.stdout.isTTY = process.stderr.isTTY = true;' });
  const { stdout, stderr } = await command(root, 'build', {
    preload: './terminal.cjs',
    env: { TERM: 'xterm', NO_COLOR: '1' },
  });
  t.regex(stderr, /Building free \(1 of 2\).*\r.*Building pro \(2 of 2\)/s);
  t.true(stderr.endsWith('\r\x1b[K'));
  t.regex(stdout, /^warning in free: .*UNUSED/);
  t.regex(
    stdout,
    /\nvariant +time +modules rebuilt +size +findings +output\nfree +[\d.]+ s +1 of 1 +[\d.]+ kB +1 warning +dist\/free\npro .* none +dist\/pro\n/,
  );
});

test('list prints the names, as lines or as JSON', async (t) => {
  const root = projectWith(t, editions(), {});
  t.like(await command(root, 'list'), { status: 0, stdout: 'free\npro\n' });
  t.like(await command(root, 'list --json'), { status: 0, stdout: '["free","pro"]\n' });
});

test('--shard builds its share, which may be empty', async (t) => {
  const root = app(t, {});
  t.like(await command(root, 'build --shard 3/3'), { status: 0 });
  t.false(fs.existsSync(path.join(root, 'dist')));
  t.deepEqual(rebuiltIn((await command(root, 'build --shard 2/3')).stdout), { pro: 1 });
});

test('shares are even, hold each variant once, and do not depend on the order of the names', (t) => {
  const deal = (names) => [1, 2, 3].map((number) => shareOf(names, { number, total: 3 }).sort().join(''));
  t.deepEqual(deal([...'gabfcde']), ['adg', 'be', 'cf']);
  t.deepEqual(deal([...'edcfbag']), ['adg', 'be', 'cf']);
});
