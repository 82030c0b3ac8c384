// What the conformance suite leaves out, because only Rspack and Rsbuild have it.
const fs = require('node:fs');
const path = require('node:path');
const test = require('ava').default;
const { readFiles, writeFiles } = require('../helpers/project');
const { unknownLoader } = require('../helpers/unknownTools');
const {
  eventually,
  filesIn,
  freePort,
  installed,
  node,
  resultsOf,
  start,
} = require('./conformance/processes');
const { projectWith } = require('./conformance/project');

const PACKAGES = [
  '@rspack/core',
  '@rsbuild/core',
  'html-webpack-plugin',
  'webpack',
  'postcss-loader',
  'postcss-import',
  'ts-loader',
  'typescript',
  'fork-ts-checker-webpack-plugin',
  'ts-checker-rspack-plugin',
];

const gated = (pro, free, open = '/// ', close = '') =>
  [`${open}#if PRO${close}`, pro, `${open}#else${close}`, free, `${open}#endif${close}`, ''].join('\n');
const exporting = (value) => `module.exports = ${JSON.stringify(value)};\n`;
const printing = (...values) => `console.log('RESULTS', JSON.stringify({ got: [${values}] }));\n`;
const variantsOf = (free, more) =>
  JSON.stringify({ ...more, variants: { free: { variables: { PRO: false }, ...free } } });

/** `settings` is code. The build prints how many modules it made. */
const buildOf = (settings) => `
const { rspack } = require('@rspack/core');
const { ModuleSwapPlugin, VariantPlugin } = require('variant-loaders');
const compiler = rspack({ context: __dirname, mode: 'production', target: 'node', plugins: [new VariantPlugin()], ${settings} });
let built = 0;
compiler.hooks.thisCompilation.tap('test', ({ hooks }) => hooks.buildModule.tap('test', () => void built++));
const print = (error, stats) => console.log(error ?? stats.toString('errors-warnings'), 'BUILT', built);
if (process.argv.includes('--watch')) compiler.watch({}, print);
else compiler.run((error, stats) => {
  print(error, stats);
  process.exitCode = error || stats.hasErrors() ? 1 : 0;
  compiler.close(() => {});
});
`;
const CACHE =
  "cache: { type: 'persistent', storage: { type: 'filesystem', directory: __dirname + '/../cache' } }";

async function build(root, changes) {
  if (changes) writeFiles(root, changes);
  fs.rmSync(path.join(root, 'dist'), { recursive: true, force: true });
  const run = await node(root, ['build.js'], { VARIANT: 'free' });
  const { got } = run.ok ? await resultsOf(root, 'dist/main.js') : {};
  return { ...run, got, built: Number(/BUILT (\d+)/.exec(run.log)?.[1]) };
}

const warningsIn = ({ log }) =>
  log.match(/\w+\[\d\].*matched nothing/g)?.map((line) => /^\w+\[\d\]/.exec(line)[0]);

test.serial('ModuleSwapPlugin works alone, and warns of the same idle rules on a warm cache', async (t) => {
  const options = {
    swaps: [
      { request: 'billing', to: './src/free.js' },
      { file: 'src/absent.js', to: false },
    ],
    overlays: [
      { from: 'src', to: 'acme' },
      { from: 'src', to: 'idle' },
    ],
    limits: [{ directory: 'src/words', keep: ['en.js'] }],
  };
  const root = projectWith(t, PACKAGES, {
    'build.js': buildOf(`${CACHE}, plugins: [new ModuleSwapPlugin(${JSON.stringify(options)})]`),
    'src/index.js': printing(
      "require('billing')",
      "require('./logo')",
      "require.context('./words', false, /js$/).keys()",
    ),
    'src/free.js': exporting('free'),
    'src/logo.js': exporting('plain'),
    'acme/logo.js': exporting('acme'),
    'idle/other.js': '',
    'src/words/en.js': '',
    'src/words/fr.js': '',
  });
  const [cold, warm] = [await build(root), await build(root)];
  for (const run of [cold, warm]) {
    t.deepEqual(run.got, ['free', 'acme', ['./en.js']], run.log);
    t.deepEqual(warningsIn(run), ['swaps[1]', 'overlays[1]'], run.log);
  }
  t.true(warm.built < cold.built, warm.log);
});

test.serial('the persistent cache is used, and follows replacements, overlays and settings', async (t) => {
  const free = {
    files: { 'src/plan.js': 'plan.free.js' },
    overlays: [{ from: 'src', to: 'acme' }],
    strings: { APP: 'one' },
  };
  const root = projectWith(t, PACKAGES, {
    'build.js': buildOf(`${CACHE}, plugins: [new VariantPlugin({ report: 'report.json' })]`),
    'variants.config.json': variantsOf(free),
    'src/index.js': printing("require('./plan')", "require('./logo')", "require('./name')"),
    'src/plan.js': exporting('base'),
    'plan.free.js': gated(exporting('pro'), exporting('free')),
    'src/logo.js': exporting('plain'),
    'acme/logo.js': exporting('acme'),
    'src/name.js': exporting('APP'),
  });
  const report = () => fs.readFileSync(path.join(root, 'report.json'), 'utf8');
  t.deepEqual((await build(root)).got, ['free', 'acme', 'one']);
  const first = report();
  const warm = await build(root, { 'report.json': null });
  t.like(warm, { got: ['free', 'acme', 'one'], built: 0 }, warm.log);
  t.notRegex(warm.log, /WARNING/);
  t.is(report(), first);

  t.like(await build(root, { 'plan.free.js': exporting('edited') }), { got: ['edited', 'acme', 'one'] });
  t.like(await build(root, { 'acme/logo.js': null, 'acme/name.js': exporting('new APP') }), {
    got: ['edited', 'plain', 'new one'],
  });
  t.like(await build(root, { 'variants.config.json': variantsOf({ ...free, strings: { APP: 'two' } }) }), {
    got: ['edited', 'plain', 'new two'],
  });
});

test.serial('a build that leaks fails on a warm cache too, and names the file and the tool', async (t) => {
  const inlining = JSON.stringify(unknownLoader({ through: 'descriptor', minifies: true }));
  const root = projectWith(t, PACKAGES, {
    'build.js': buildOf(`${CACHE}, module: { rules: [{ test: /a\\.js$/, use: ${inlining} }] }`),
    'variants.config.json': variantsOf({ forbid: { files: ['src/paid.js'] } }, { include: 'src' }),
    'src/index.js': "import './a.js';\nimport '../lib/edition';\nimport './paid';\n",
    'src/a.js': "INLINE('b.js');\n",
    'src/b.js': gated("console.log('paid');", ''),
    'src/paid.js': 'globalThis.paid = true;\n',
    'lib/edition.js': gated('globalThis.seats = 50;', ''),
  });
  for (const { ok, log } of [await build(root), await build(root)]) {
    t.false(ok);
    t.regex(log, /src\/b\.js:\d[^×]*unknownLoader/);
    t.regex(log, /lib\/edition\.js:\d[^×]*outside include/);
    t.regex(log, /src\/index\.js → src\/paid\.js/);
    t.deepEqual(filesIn(root, 'dist'), []);
  }
});

test.serial(
  "html-webpack-plugin's template and favicon are the variant's, and its expressions still run",
  async (t) => {
    const html =
      "new (require('html-webpack-plugin'))({ template: 'src/index.html', favicon: 'src/icon.svg' })";
    const root = projectWith(t, PACKAGES, {
      'build.js': buildOf(`plugins: [new VariantPlugin(), ${html}]`),
      'variants.config.json': variantsOf({ overlays: [{ from: 'src', to: 'acme' }] }),
      'src/index.js': printing(),
      'src/index.html': gated('<p>paid</p>', '<p><%= 1 + 1 %> seats</p>', '<!-- ', ' -->'),
      'src/icon.svg': '<svg id="plain"/>',
      'acme/icon.svg': '<svg id="acme"/>',
    });
    const { log } = await build(root);
    const output = readFiles(path.join(root, 'dist'));
    t.regex(output['index.html'], /<p>2 seats/, log);
    t.notRegex(output['index.html'], /paid/);
    t.is(output['icon.svg'], '<svg id="acme"/>');
  },
);

test.serial('only files that may hold a directive or a key are sent to JavaScript', async (t) => {
  const spy = `(compiler) => compiler.hooks.compilation.tap('spy', (compilation) =>
    rspack.NormalModule.getCompilationHooks(compilation).loader.tap('spy', ({ resource }) => console.log('SENT', resource)))`;
  const sources = {
    block: gated('', ''),
    key: exporting('APP'),
    lookalike: '/// # if PRO\n',
    plain: exporting(['#', 'Object#toString']),
  };
  const root = projectWith(t, PACKAGES, {
    'build.js': buildOf(`plugins: [new VariantPlugin(), ${spy}]`),
    'variants.config.json': variantsOf({ strings: { APP: 'a' } }),
    'src/index.js': printing(...Object.keys(sources).map((name) => `require('./${name}')`)),
    ...Object.fromEntries(Object.entries(sources).map(([name, text]) => [`src/${name}.js`, text])),
  });
  const { log } = await build(root);
  const sent = new Set([...log.matchAll(/SENT .*\/(\w+)\.js/g)].map(([, name]) => name));
  // Rspack sends the first module in any case, to learn whether the loader has a pitch.
  sent.delete('index');
  t.deepEqual([...sent].sort(), ['block', 'key', 'lookalike'], log);
});

test.serial('a swap that cannot apply is an error that names it', async (t) => {
  const swaps = [
    { request: 'billing', to: 'src/biling.js' },
    { request: 'tracker', to: 'src/billing.js' },
  ];
  const root = projectWith(t, PACKAGES, {
    'build.js': buildOf("externals: ['tracker']"),
    'variants.config.json': variantsOf({ swaps }),
    'src/index.js': printing("require('billing')", "require('tracker')"),
    'src/billing.js': '',
  });
  const { ok, log } = await build(root);
  t.false(ok);
  t.regex(log, /cannot find 'src\/biling\.js'/);
  t.regex(log, /swaps\[1\].*makes 'tracker' an external/);
});

const TYPED = {
  'variants.config.json': variantsOf({
    files: { 'src/plan.ts': 'plan.free.ts' },
    overlays: [{ from: 'src', to: 'acme' }],
    swaps: [{ file: 'src/tier.ts', to: 'src/lowTier.ts' }],
  }),
  'tsconfig.json':
    '{ "compilerOptions": { "module": "esnext", "moduleResolution": "bundler", "types": [] }, "include": ["src"] }',
  'src/index.ts':
    "import { Plan } from './plan';\nimport { slogan } from './logo';\nimport { Tier } from './tier';\n" +
    gated('const seats: number = 50;', 'const seats: number = 1;') +
    printing('Plan.Id', 'Tier.Id', 'slogan', 'seats'),
  'src/plan.ts': 'export const enum Plan { Id = 1 }\n',
  'plan.free.ts': 'export const enum Plan { Id = 2 }\n',
  'src/tier.ts': 'export const enum Tier { Id = 9 }\n',
  'src/lowTier.ts': 'export const enum Tier { Id = 0 }\n',
  'src/logo.ts': 'export {};\n',
  'acme/logo.ts': "export const slogan = 'acme';\n",
};
const typedBuild = (loader, plugin) =>
  buildOf(`${CACHE}, resolve: { extensions: ['.ts'] }, module: { rules: [{ test: /ts$/, loader: '${loader}' }] },
    plugins: [${plugin}, new VariantPlugin()]`);

test.serial("ts-loader compiles with the variant's types and const enums, on a warm cache too", async (t) => {
  const root = projectWith(t, PACKAGES, { ...TYPED, 'build.js': typedBuild('ts-loader', 'false') });
  for (const run of [await build(root), await build(root)]) {
    t.deepEqual(run.got, [2, 0, 'acme', 1], run.log);
    t.notRegex(run.log, /WARNING/);
  }
  const edited = await build(root, { 'plan.free.ts': 'export const enum Plan { Id = 3 }\n' });
  t.deepEqual(edited.got, [3, 0, 'acme', 1], edited.log);
});

for (const [name, exported] of [
  ['fork-ts-checker-webpack-plugin', ''],
  ['ts-checker-rspack-plugin', '.TsCheckerRspackPlugin'],
]) {
  test.serial(`${name} checks the variant in its own process`, async (t) => {
    const root = projectWith(t, PACKAGES, {
      ...TYPED,
      'build.js': typedBuild('builtin:swc-loader', `new (require('${name}')${exported})()`),
      'src/wrong.ts': gated('export const a: number = 1;', "export const a: number = 'one';"),
    });
    const { log } = await build(root);
    t.deepEqual(log.match(/\w+\.ts:\d+|TS\d{4}/g), ['wrong.ts:4', 'TS2322'], log);
  });
}

/** Gives a way to change files and wait for a result, or for a message. */
function watch(t, root) {
  const watcher = start(root, ['build.js', '--watch'], { VARIANT: 'free' });
  t.teardown(watcher.stop);
  const got = async () => (await resultsOf(root, 'dist/main.js')).got;
  return async (changes, expected, message = /BUILT/) => {
    const from = watcher.log().length;
    writeFiles(root, changes);
    t.true(await eventually(() => message.test(watcher.log().slice(from)), true), watcher.log());
    t.deepEqual(await eventually(got, expected), expected, watcher.log());
  };
}

test.serial(
  'watch mode keeps the last output while a build leaks, recovers, and notices the config',
  async (t) => {
    const root = projectWith(t, PACKAGES, {
      'build.js': buildOf("mode: 'development', devtool: false, output: { clean: true }"),
      'variants.config.json': variantsOf({ forbid: { files: ['src/paid.js'] } }),
      'src/index.js': printing("require('./a')", "require('./b')"),
      'src/a.js': exporting(1),
      'src/b.js': exporting(1),
      'src/paid.js': exporting('paid'),
    });
    const change = watch(t, root);
    await change({}, [1, 1]);
    await change(
      { 'src/a.js': "module.exports = require('./paid');" },
      [1, 1],
      /a\.js → src\/paid\.js[^]*BUILT/,
    );
    await change({ 'src/b.js': exporting(2) }, [1, 1], /a\.js → src\/paid\.js[^]*BUILT/);
    await change({ 'src/a.js': exporting(2) }, [2, 2]);
    await change({ 'variants.config.json': variantsOf() }, [2, 2], /[Rr]estart/);
  },
);

test.serial('ts-loader follows edits in watch mode', async (t) => {
  const change = watch(
    t,
    projectWith(t, PACKAGES, { ...TYPED, 'build.js': typedBuild('ts-loader', 'false') }),
  );
  await change({}, [2, 0, 'acme', 1]);
  await change({ 'src/index.ts': TYPED['src/index.ts'].replace('= 1;', '= 2;') }, [2, 0, 'acme', 2]);
  await change({ 'plan.free.ts': 'export const enum Plan { Id = 3 }\n' }, [3, 0, 'acme', 2]);
});

const RSBUILD = {
  'rsbuild.config.mjs': `
    import { variant } from 'variant-loaders/rsbuild';
    export default {
      plugins: [variant()],
      server: { host: '127.0.0.1', port: Number(process.env.PORT ?? 0) },
      environments: {
        web: {},
        node: { source: { entry: { index: './src/server.js' } }, output: { target: 'node', distPath: { root: 'dist/server' } } },
      },
    };`,
  'src/index.js': "console.log('IN_BROWSER');\n",
  'src/server.js': "console.log('ON_SERVER');\n",
  'public/sw.js': gated('paid();', 'free();'),
  'public/terms.txt': 'plain',
  'acme/terms.txt': 'acme',
};
const rsbuild = (root) => installed(root, '@rsbuild/core/bin/rsbuild.js');

test.serial('Rsbuild warns only of a key that no environment uses', async (t) => {
  const strings = { IN_BROWSER: 'a', ON_SERVER: 'b', NOWHERE: 'c' };
  const root = projectWith(t, PACKAGES, { ...RSBUILD, 'variants.config.json': variantsOf({ strings }) });
  const { ok, log } = await node(root, [rsbuild(root), 'build'], { VARIANT: 'free' });
  t.true(ok, log);
  t.deepEqual(log.match(/IN_BROWSER|ON_SERVER|NOWHERE/g), ['NOWHERE'], log);
});

test.serial(
  "Rsbuild 1, whose template loader stands back for any other, gets the variant's page",
  async (t) => {
    const root = projectWith(t, ['rsbuild1'], {
      'rsbuild.config.mjs': `import { variant } from 'variant-loaders/rsbuild';
      export default { plugins: [variant()], html: { template: './src/index.html' } };`,
      'variants.config.json': variantsOf({ strings: { APP_NAME: 'Notes' } }),
      'src/index.html':
        '<body>APP_NAME <%= 1 + 1 %>\n<!-- #if PRO -->\n<p>paid</p>\n<!-- #endif -->\n</body>',
      'src/index.js': '',
    });
    const { ok, log } = await node(root, [installed(root, 'rsbuild1/bin/rsbuild.js'), 'build'], {
      VARIANT: 'free',
    });
    t.true(ok, log);
    t.regex(fs.readFileSync(path.join(root, 'dist/index.html'), 'utf8'), /<body>Notes 2\s*<\/body>/);
  },
);

test.serial('Rsbuild deploys no public file when one is forbidden', async (t) => {
  const root = projectWith(t, PACKAGES, {
    ...RSBUILD,
    'variants.config.json': variantsOf({ forbid: { files: ['public/terms.txt'] } }),
  });
  const { ok, log } = await node(root, [rsbuild(root), 'build'], { VARIANT: 'free' });
  t.false(ok);
  t.regex(log, /public\/terms\.txt.*forbids/);
  t.deepEqual(
    filesIn(root, 'dist').filter((file) => !file.includes('server')),
    [],
  );
});

test.serial("Rsbuild's dev server gives the variant's public files, and their edits", async (t) => {
  const root = projectWith(t, PACKAGES, {
    ...RSBUILD,
    'variants.config.json': variantsOf({ overlays: [{ from: 'public', to: 'acme' }] }),
  });
  const PORT = await freePort();
  const server = start(root, [rsbuild(root), 'dev'], { VARIANT: 'free', PORT });
  t.teardown(server.stop);
  const serves = async (name, expected) => {
    const get = async () => (await (await fetch(`http://127.0.0.1:${PORT}/${name}`)).text()).trim();
    t.is(await eventually(get, expected), expected, server.log());
  };
  await serves('sw.js', 'free();');
  await serves('terms.txt', 'acme');
  writeFiles(root, { 'acme/terms.txt': 'edited' });
  await serves('terms.txt', 'edited');
  writeFiles(root, { 'acme/sw.js': 'acme();' });
  await serves('sw.js', 'acme();');
});

test('a constant that Rspack inlines from a forbidden file fails the build, and an unused one does not', async (t) => {
  const using = (name) => ({ 'src/index.js': `import { ${name} } from './all';\n${printing(name)}` });
  const root = projectWith(t, PACKAGES, {
    'build.js': buildOf(''),
    'variants.config.json': variantsOf({ forbid: { files: ['src/pro/**'] } }),
    'src/pro/limits.js': 'export const SEATS = 42;',
    'src/all.js': "export * from './pro/limits'; export const FREE = 1;",
  });
  t.regex(
    (await build(root, using('SEATS'))).log,
    /pro\/limits\.js {2}is in the output[^]*copied a constant/,
  );
  t.like(await build(root, using('FREE')), { ok: true, got: [1] });
});

test('a file is given to the steps for any one key, however that is spelt', async (t) => {
  const keys = ['companyName', 'product', '__API__', 'my.key', '$$', '名前', '🙂'];
  const root = projectWith(t, PACKAGES, {
    'build.js': buildOf(''),
    'variants.config.json': variantsOf({ strings: Object.fromEntries(keys.map((key) => [key, 'done'])) }),
    'src/index.js': printing(...keys.map((_, index) => `require('./${index}')`)),
    ...Object.fromEntries(keys.map((key, index) => [`src/${index}.js`, exporting(key)])),
  });
  t.deepEqual((await build(root)).got, Array(keys.length).fill('done'));
});
