const fs = require('node:fs');
const path = require('node:path');
const test = require('ava').default;
const CopyPlugin = require('copy-webpack-plugin');
const HtmlPlugin = require('html-webpack-plugin');
const { VariantPlugin } = require('variant-loaders');
const { close, createCompiler, run, watch } = require('../helpers/build');
const { project, readFiles, writeFiles } = require('../helpers/project');
const { block, copyingPlugin, cssBlock, htmlBlock, unknownLoader } = require('../helpers/unknownTools');
const { buildVariant, extractedStyles } = require('../helpers/variants');

const configOf = ({ include, exclude, strict, ...free } = {}) => ({
  include,
  exclude,
  strict,
  variants: { free: { variables: { PRO: false }, ...free }, pro: { variables: { PRO: true } } },
});
const buildFree = (root, settings, config) => buildVariant(root, configOf(settings), 'free', config);
/** Unless the options say otherwise, the loader reads in a way that is seen and cannot be served. */
const through = (options) => ({
  rules: [{ test: /index\.js$/, use: [unknownLoader({ through: 'descriptor', ...options })] }],
});
const postcss = (...plugins) => {
  const styles = extractedStyles();
  const options = { postcssOptions: { config: false, plugins } };
  return { ...styles, rules: [...styles.rules, { test: /\.css$/, loader: 'postcss-loader', options }] };
};

async function failure(t, files, settings, config) {
  const { errors, files: written } = await buildFree(
    project(t, { 'index.js': '', ...files }),
    settings,
    config,
  );
  t.deepEqual(written, {});
  return errors.join('\n');
}

async function isQuiet(t, files, settings, config) {
  const result = await buildFree(project(t, { 'index.js': '', ...files }), settings, config);
  t.deepEqual([result.errors, result.warnings], [[], []]);
  return result;
}

const paid = `console.log('free');\n${block("console.log('Export to PDF is unlocked');")}`;

for (const declares of [true, false]) {
  for (const form of [{}, { strips: true }, { minifies: true }]) {
    const how = `${declares ? 'declares' : 'does not declare'} it, ${JSON.stringify(form)}`;
    test(`a loader that inlines a neighbour fails the build when it ${how}`, async (t) => {
      const files = { 'index.js': "INLINE('part.js')", 'part.js': paid };
      const error = await failure(t, files, {}, { mode: 'production', ...through({ declares, ...form }) });
      t.regex(error, /^part\.js:2:5 {2}This block is in the output, but variant "free" drops it\./);
      t.regex(error, /unknownLoader\.js read it as it was written\.\n.*`variant-loaders run`/);
    });

    test(`a loader that reads its own file again fails the build when it ${how}`, async (t) => {
      const error = await failure(t, { 'index.js': paid }, {}, through({ again: true, declares, ...form }));
      t.regex(error, /^index\.js:2:5 {2}This block is in the output/);
    });
  }
}

for (const [what, body] of [
  ['one plain word', "exports.plan = 'gold';"],
  ['text that is not ASCII', "exports.a = '升级到专业版';"],
]) {
  test(`a block with only ${what} is found in a result without comments`, async (t) => {
    const files = { 'index.js': `exports.a = 1;\n${block(body)}` };
    t.regex(await failure(t, files, {}, through({ again: true, strips: true })), /^index\.js:2:5 /);
  });
}

test('an #else branch is named at its own line', async (t) => {
  const files = { 'index.js': "/// #if !PRO\nf('free');\n/// #else\nf('PAID_ONLY');\n/// #endif" };
  t.regex(await failure(t, files, {}, through({ again: true })), /^index\.js:3:5 /);
});

for (const [what, settings, expected] of [
  ['forbidden', { forbid: { files: ['a/**'] } }, /forbids it/],
  ['replaced', { files: { 'a/x.bin': 'b/x.bin', 'a/x.js': 'b/x.js' } }, /replaces it with b\/x\./],
  ['covered', { overlays: [{ from: 'a', to: 'b' }] }, /replaces it with b\/x\./],
  ['swapped', { swaps: [{ file: 'a/*', to: false }] }, /replaces it with nothing/],
]) {
  const files = {
    'a/x.js': "console.log('Licensed to the first customer')",
    'b/x.js': "console.log('Trial')",
    'a/x.bin': Buffer.from([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14]),
    'b/x.bin': Buffer.from([0, 9]),
  };
  test(`a ${what} file that a loader inlines and minifies fails the build`, async (t) => {
    const error = await failure(
      t,
      { ...files, 'index.js': "INLINE('a/x.js')" },
      settings,
      through({ minifies: true }),
    );
    t.regex(error, /^a\/x\.js:1:1 {2}This file is in the output/m);
    t.regex(error, expected);
  });

  test(`a ${what} binary file fails the build, copied or in base64`, async (t) => {
    t.regex(
      await failure(t, files, settings, { plugins: [copyingPlugin('a/x.bin')] }),
      /^a\/x\.bin {2}is in/m,
    );
    const inlined = { ...files, 'index.js': "INLINE('a/x.bin')" };
    t.regex(await failure(t, inlined, settings, through({ encodes: true })), /^a\/x\.bin {2}is in/m);
  });
}

test('a plugin that puts a file into a bundle or beside it fails the build', async (t) => {
  const { BannerPlugin } = require('webpack');
  const banner = new BannerPlugin({ banner: paid, raw: true });
  const failureWith = (plugin) => failure(t, { 'extra.js': paid }, {}, { plugins: [plugin] });
  t.regex(await failureWith(copyingPlugin('extra.js')), /^extra\.js:2:5 [^]*unknownTools\.js read it/);
  const unread = await failureWith(banner);
  t.regex(unread, /^extra\.js:2:5 [^]*main\.js holds the words/);
  t.notRegex(unread, /read it/);
});

test('a template outside include fails the build, and so does every file under a mistyped include', async (t) => {
  const files = { 'src/index.js': paid, 'public/index.html': htmlBlock('<p>x</p>') };
  const config = () => ({
    entry: './src/index.js',
    plugins: [new HtmlPlugin({ template: 'public/index.html' })],
  });
  t.regex(
    await failure(t, files, { include: 'src' }, config()),
    /^public\/index\.html:1:6 .*outside include\. Add it to include/,
  );
  t.regex(await failure(t, files, { include: 'scr' }, config()), /^src\/index\.js:2:5 .*outside include/m);
  const { files: written } = await isQuiet(t, files, { include: 'src', exclude: 'public' }, config());
  t.regex(written['index.html'], /#if PRO/);
});

test('a favicon that is forbidden or covered does not ship', async (t) => {
  const files = { 'a/icon.ico': Buffer.from([0, 0, 1, 0, 7]), 'b/icon.ico': Buffer.from([0, 0, 1, 0, 8]) };
  const config = () => ({ plugins: [new HtmlPlugin({ favicon: 'a/icon.ico' })] });
  t.regex(await failure(t, files, { forbid: { files: ['a/**'] } }, config()), /^a\/icon\.ico .*forbids it/);
  const { errors, bytes } = await buildFree(
    project(t, { 'index.js': '', ...files }),
    { overlays: [{ from: 'a', to: 'b' }] },
    config(),
  );
  if (errors.length > 0) t.regex(errors.join(), /^a\/icon\.ico .*replaces it with b\/icon\.ico/);
  t.deepEqual(bytes['icon.ico'], errors.length > 0 ? undefined : files['b/icon.ico']);
});

test('a forbidden package is known by its link and by its real path', async (t) => {
  for (const pattern of ['node_modules/@co/pro/**', 'store/**']) {
    const root = project(t, {
      'index.js': "require('@co/pro')",
      'store/pro/index.js': '',
      'node_modules/@co/.keep': '',
    });
    fs.symlinkSync(path.join(root, 'store/pro'), path.join(root, 'node_modules/@co/pro'));
    for (const symlinks of [true, false]) {
      const { errors } = await buildFree(root, { forbid: { files: [pattern] } }, { resolve: { symlinks } });
      t.regex(errors.join(), /pro\/index\.js {2}is in the output/);
    }
  }
});

test('files that a plugin adds in the emit hook are judged too, and need only source and size', async (t) => {
  const late = (text) => ({
    plugins: [
      (compiler) =>
        compiler.hooks.emit.tap('late', ({ assets }) => {
          assets['late.txt'] = { source: () => text, size: () => text.length };
        }),
    ],
  });
  const settings = { forbid: { text: ['SECRET'] } };
  t.regex(await failure(t, {}, settings, late('SECRET')), /^late\.txt {2}holds "SECRET"/);
  t.is((await isQuiet(t, {}, settings, late('plain'))).files['late.txt'], 'plain');
});

test('files of an earlier build are a warning, and an error if one holds forbidden text', async (t) => {
  const root = project(t, { 'index.js': block("import('./pro.js');"), 'pro.js': "console.log('SECRET')" });
  const toDisk = async (variant, forbid, output) => {
    const plugins = [new VariantPlugin({ config: configOf({ forbid }), variant })];
    const compiler = createCompiler(root, { plugins, output: { path: path.join(root, 'dist'), ...output } });
    const memory = compiler.outputFileSystem;
    compiler.outputFileSystem = fs;
    compiler.hooks.done.tap('test', () => void (compiler.outputFileSystem = memory));
    return run(compiler).finally(() => close(compiler));
  };
  await toDisk('pro');
  const before = readFiles(path.join(root, 'dist'));
  t.regex(
    (await toDisk('free', { text: ['SECRET'] })).errors.join(),
    /^dist\/1\.js {2}is left from an earlier build/,
  );
  t.deepEqual(readFiles(path.join(root, 'dist')), before);
  t.regex((await toDisk('free', { files: ['pro.js'] })).warnings.join(), /^dist {2}holds files .*: 1\.js\./);
  t.deepEqual((await toDisk('free')).warnings, []);
  const cleaned = await toDisk('free', { text: ['SECRET'] }, { clean: true });
  t.deepEqual(
    [cleaned.errors, cleaned.warnings, fs.readdirSync(path.join(root, 'dist'))],
    [[], [], ['main.js']],
  );
});

test('the verdict is the same on a warm cache that the other variant filled', async (t) => {
  for (const declares of [true, false]) {
    const root = project(t, {
      'index.js': "INLINE('part.js')",
      'part.js': paid,
      'dist/pro/main.js': paid.replace(/\/\/.*/g, ''),
    });
    const cache = { type: 'filesystem', cacheDirectory: path.join(root, '../cache') };
    const config = { cache, ...through({ declares, minifies: true }) };
    t.deepEqual((await buildVariant(root, configOf(), 'pro', config)).errors, []);
    const [first, second] = [await buildFree(root, {}, config), await buildFree(root, {}, config)];
    t.regex(first.errors.join(), /^part\.js:2:5 /);
    t.deepEqual([second.errors, second.built], [first.errors, []]);
  }
});

test('in watch mode a leak comes and goes with the edit', async (t) => {
  const root = project(t, { 'index.js': "INLINE('part.js')", 'part.js': 'f(1)' });
  const plugins = [new VariantPlugin({ config: configOf(), variant: 'free' })];
  const { until } = watch(t, root, { plugins, cache: true, ...through({ declares: true, strips: true }) });
  t.deepEqual((await until()).errors, []);
  writeFiles(root, { 'part.js': paid });
  const failed = await until(({ errors }) => errors.length > 0);
  t.regex(failed.errors[0], /^part\.js:2:5 /);
  t.notRegex(failed.files['main.js'], /unlocked/);
  writeFiles(root, { 'part.js': 'f(2)' });
  t.regex((await until(({ errors }) => errors.length === 0)).files['main.js'], /f\(2\)/);
});

test('in watch mode a leak comes and goes in a large bundle of which the rest is unchanged', async (t) => {
  const filler = (name) =>
    Array.from({ length: 4000 }, (_, line) => `// ${name} ${line} of 4000\n\n`).join('');
  const root = project(t, {
    'index.js': `${filler('before')}/* HERE */\n${filler('after')}`,
    'paid.js': '',
  });
  const inserting = (compiler) =>
    compiler.hooks.thisCompilation.tap('inserting', (compilation) => {
      const extra = path.join(root, 'paid.js');
      compilation.fileDependencies.add(extra);
      compilation.hooks.processAssets.tap('inserting', (assets) => {
        const text = assets['main.js']
          .source()
          .replace('/* HERE */', fs.readFileSync(extra, 'utf8').replace(/\/\/.*/g, ''));
        compilation.updateAsset('main.js', new compiler.webpack.sources.RawSource(text));
      });
    });
  const plugins = [inserting, new VariantPlugin({ config: configOf(), variant: 'free' })];
  const { until } = watch(t, root, { plugins, cache: true });
  t.deepEqual((await until()).errors, []);
  writeFiles(root, { 'paid.js': paid });
  t.regex((await until(({ errors }) => errors.length > 0)).errors[0], /^paid\.js:2:5 /);
  writeFiles(root, { 'paid.js': 'f(2)' });
  t.regex((await until(({ errors }) => errors.length === 0)).files['main.js'], /f\(2\)/);
});

test('a name that Babel repeats is not taken for a block that has it', async (t) => {
  const source = `module.exports = { refresh() {\n${block('this.refresh();')}} };`;
  const options = { presets: [[require.resolve('@babel/preset-env'), { targets: 'ie 11' }]] };
  await isQuiet(t, { 'index.js': source }, {}, { rules: [{ loader: 'babel-loader', options }] });
});

test('a dropped import is found although its file is then in the build', async (t) => {
  const files = { 'index.js': block("require('./sync');"), 'sync.js': '' };
  t.regex(await failure(t, files, {}, through({ again: true, minifies: true })), /^index\.js:1:5 /);
});

test('branches that differ only in their types raise no alarm', async (t) => {
  const source =
    '/// #if PRO\nconst plan = choose(seats, price);\n/// #else\nconst plan: Plan = choose<Free>(seats, price);\n/// #endif';
  await isQuiet(
    t,
    { 'index.js': source },
    {},
    { rules: [{ loader: 'esbuild-loader', options: { loader: 'ts' } }] },
  );
});

test('a constant that webpack inlines from a forbidden file fails the build, and an unused one does not', async (t) => {
  const files = {
    'pro/limits.js': 'export const SEATS = 98765;',
    'all.js': "export * from './pro/limits'; export const FREE = 1;",
  };
  const settings = { forbid: { files: ['pro/**'] } };
  const using = (name) => ({
    ...files,
    'index.js': `import { ${name} } from './all'; console.log(${name});`,
  });
  t.regex(
    await failure(t, using('SEATS'), settings, { mode: 'production' }),
    /^pro\/limits\.js {2}is in the output[^]*index\.js → [^]*copied a constant/,
  );
  await isQuiet(t, using('FREE'), settings, { mode: 'production' });
});

test('a hot update may name a forbidden module that has gone', async (t) => {
  const { HotModuleReplacementPlugin } = require('webpack');
  const right = block("require('./pro/Sync');");
  const root = project(t, { 'index.js': "require('./pro/Sync');", 'pro/Sync.js': '' });
  const config = configOf({ forbid: { files: ['pro/**'] } });
  const plugins = [new HotModuleReplacementPlugin(), new VariantPlugin({ config, variant: 'free' })];
  const { until } = watch(t, root, { plugins, mode: 'development', ...through({ strips: true }) });
  t.regex((await until()).errors.join(), /forbids it/);
  writeFiles(root, { 'index.js': right });
  const mended = await until(({ errors }) => !/forbids it/.test(errors.join()));
  t.deepEqual([mended.errors, mended.warnings], [[], []]);
  t.regex(Object.entries(mended.files).find(([name]) => name.endsWith('.json'))[1], /pro\/Sync/);
});

test('a mistyped variable, and a mistyped name in an overlay, are warnings', async (t) => {
  const root = project(t, {
    'index.js': `require('./src/logo'); require('./src/theme'); require('./src/de'); require('./src/icon1');\n${paid}`,
    ...Object.fromEntries(
      [
        'src/logo',
        'src/theme',
        'src/de',
        'src/icon1',
        'acme/Logo',
        'acme/theme',
        'acme/da',
        'acme/icon2',
      ].map((name) => [`${name}.js`, '']),
    ),
  });
  const acme = { variables: { PR0: true, PROD: true, OTHER: 1 }, overlays: [{ from: 'src', to: 'acme' }] };
  const config = { base: { variables: { PRO: false, PROD: false } }, variants: { free: {}, acme } };
  t.deepEqual((await buildVariant(root, config, 'acme')).warnings.sort(), [
    'acme/Logo.js  This overlay file covers nothing, so the build uses src/logo.js. Did you mean logo.js?',
    'variables: PR0 matched nothing in variant "acme". Did you mean PRO?',
  ]);
});

test('a key that reaches the output by another way is a warning', async (t) => {
  const root = project(t, {
    'index.js': "f('APP_NAME', INLINE('a.txt'))",
    'a.txt': 'By AUTHOR',
    'b.txt': '(c) YEAR',
  });
  const strings = { APP_NAME: 'Notes', AUTHOR: 'Acme', YEAR: '2000' };
  const { warnings } = await buildFree(
    root,
    { strings },
    { ...through({}), plugins: [copyingPlugin('b.txt')] },
  );
  t.deepEqual(warnings.flatMap((warning) => /^\S+ {2}holds \w+/.exec(warning) ?? []).sort(), [
    'b.txt  holds YEAR',
    'main.js  holds AUTHOR',
  ]);
});

test('strict makes each warning of ours an error, also from a cache, and leaves the others', async (t) => {
  const root = project(t, {
    'index.js': '/// #if !PRO\n/// #warning careful\n/// #endif\nrequire(unknown);',
  });
  const cache = { type: 'filesystem', cacheDirectory: path.join(root, '../cache') };
  const settings = { strict: true, strings: { UNUSED: 'x' }, swaps: [{ request: 'nothing', to: false }] };
  for (const round of ['cold', 'warm']) {
    const { errors, warnings, files } = await buildFree(root, settings, { cache });
    t.deepEqual([errors.length, files], [3, {}], round);
    t.regex(warnings.join(), /^Critical dependency[^\n]*$/);
  }
});

const babel = {
  test: /\.js$/,
  loader: 'babel-loader',
  options: { presets: [require.resolve('@babel/preset-env')], targets: 'ie 11' },
};

test('text that live code has too, or that a compiler adds, raises no alarm', async (t) => {
  const files = {
    'index.js': `import './b.js'; class A { async f() { return [...arguments]; } } import('./lazy.js'); new A();\n${block(
      "f('Shared label for all', sharedName, 'application/json', Object.defineProperty, e.name === 'ChunkLoadError');",
    )}${block("'use strict'; value = key;")}${block("f('Welcome to Acme Notes')")}`,
    'b.js': "f('Shared label for all', window.sharedName, 'Welcome to BRAND Notes');",
    'lazy.js': '',
    'pro/compiled.js':
      "function _classCallCheck() { throw new TypeError('Cannot call a class as a function') } f('The first long secret sentence', 'and the second one of them')",
  };
  const settings = { strings: { BRAND: 'Acme' }, forbid: { files: ['pro/**'] } };
  for (const [mode, devtool] of [
    ['development', 'eval-source-map'],
    ['production', 'source-map'],
  ])
    await isQuiet(t, files, settings, { mode, devtool, target: 'web', rules: [babel] });
});

test('a loader that declares all sources and takes nothing raises no alarm', async (t) => {
  const files = {
    'index.js': "import './a.css'",
    'a.css': 'a{b:c}',
    'src/a.js': paid,
    'src/pro/b.js': paid,
    'src/pro/b.css': '.paid-only{b:c}',
  };
  const settings = { forbid: { files: ['src/pro/**'] } };
  const styles = extractedStyles();
  await isQuiet(t, files, settings, {
    ...styles,
    rules: [...styles.rules, { test: /\.(?:js|css)$/, use: [unknownLoader({ scan: 'src' })] }],
  });
});

test('Tailwind makes no classes for dropped code, and those of a forbidden file raise no alarm', async (t) => {
  const root = project(t, {
    'index.js': `import './a.css';\n${block(`f('inline-block', 'group-hover:translate-x-full', '<input type="submit" fill="currentColor">')`)}`,
    'pro/a.js': "f('underline decoration-sky-500')",
    'a.css': '@tailwind base; @tailwind utilities;',
  });
  const tailwind = require('tailwindcss')({
    content: [path.join(root, 'index.js'), path.join(root, 'pro/a.js')],
  });
  const { errors, warnings, files } = await buildFree(
    root,
    { forbid: { files: ['pro/**'] } },
    postcss(tailwind),
  );
  t.deepEqual([errors, warnings], [[], []]);
  t.regex(files['main.css'], /\.underline/);
  t.notRegex(files['main.css'], /\.inline-block/);
});

test("CSS that a tool adds to a stylesheet is not taken for that stylesheet's block", async (t) => {
  const prefixer = {
    postcssPlugin: 'prefix',
    Once: (sheet) =>
      sheet.walkDecls('user-select', (one) => void one.cloneBefore({ prop: '-webkit-user-select' })),
  };
  const tailwind = require('tailwindcss')({ content: [{ raw: 'flex items-center' }] });
  for (const [plugin, live, dropped] of [
    [tailwind, '@tailwind base;', '.bar { border-bottom: 2px solid gold; }'],
    [tailwind, '@tailwind utilities;', '.offer { display: flex; align-items: center; }'],
    [prefixer, '.bar { user-select: none; }', '.editor { -webkit-user-select: text; }'],
  ]) {
    const files = {
      'index.js': "import './a.css';",
      'a.css': `${live}\n.bar { top: 0 }\n${cssBlock(dropped)}`,
    };
    await isQuiet(t, files, {}, postcss(plugin));
  }
});

test("an overlay's file over a forbidden one is a warning only if the paid variant has it too", async (t) => {
  const root = project(t, {
    'index.js': "require('./src/pro/a.js')",
    'src/pro/a.js': '',
    'acme/pro/a.js': '',
  });
  const overlays = [{ from: 'src', to: 'acme' }];
  const free = { overlays, forbid: { files: ['src/pro/**'] } };
  const warningsBeside = async (pro) =>
    (await buildVariant(root, { variants: { free, pro } }, 'free')).warnings;
  t.deepEqual(await warningsBeside({}), []);
  t.regex(
    (await warningsBeside({ overlays })).join(),
    /^acme\/pro\/a\.js is not forbidden, though it stands for src\/pro\/a\.js, which is, and variant "pro"/,
  );
});

test("text that the bundler's config adds may be in dropped code too", async (t) => {
  const notice = 'Copyright 2025 Acme Incorporated. All rights reserved.';
  const files = {
    'index.js': `import './a.css';\n${block(`paint('meta[name="theme-color"]');`)}`,
    'a.css': 'a { top: 0 }',
    'pro/footer.js': `export const footer = '${notice}';`,
    'webpack.config.js': `new BannerPlugin('${notice}');`,
  };
  const { plugins, ...styles } = extractedStyles();
  await isQuiet(
    t,
    files,
    { forbid: { files: ['pro'] } },
    {
      ...styles,
      plugins: [
        ...plugins,
        new (require('webpack').BannerPlugin)(notice),
        new HtmlPlugin({ meta: { 'theme-color': '#123' } }),
      ],
    },
  );
});

test('a package of the project that was compiled beforehand is judged by its sources', async (t) => {
  const filesWith = (folder, compiled) => ({
    '.gitignore': 'out',
    'index.js': `require('./ui/${folder}');`,
    'ui/package.json': '{}',
    'ui/src/index.ts': `f('A label for everyone');\n${block("f('A label for everyone', 'Export to PDF is unlocked');")}`,
    [`ui/${folder}/index.js`]: compiled,
  });
  const whole = "f('A label for everyone'); f('A label for everyone', 'Export to PDF is unlocked');";
  for (const folder of ['dist', 'out']) {
    t.regex(
      await failure(t, filesWith(folder, whole)),
      /^ui\/src\/index\.ts:2:5 {2}This block is in the output[^]*take the package's sources/,
    );
  }
  await isQuiet(t, filesWith('dist', "f('A label for everyone');"));
  await isQuiet(t, filesWith('dist', whole), { exclude: 'ui/dist' });
  await isQuiet(t, filesWith('lib', whole));
});

test('a comma that a dropped block leaves in copied JSON is a warning', async (t) => {
  const warningsFor = async (list) => {
    const root = project(t, {
      'index.js': '',
      'manifest.json': `{ "name": "a, ]", "permissions": [\n${list}] }`,
    });
    return (await buildFree(root, {}, { plugins: [new CopyPlugin({ patterns: ['manifest.json'] })] }))
      .warnings;
  };
  t.regex(
    (await warningsFor(`"tabs",\n${block('"history"')}`)).join(),
    /^manifest\.json .*leaves a stray comma/,
  );
  t.deepEqual(await warningsFor(`"tabs"\n${block(', "history"')}`), []);
});

test('a class that Sass joins, and that only dropped code uses, raises no alarm', async (t) => {
  const files = {
    'index.js': `import './a.scss';\n${block("f('button-upgrade')")}`,
    'a.scss': '.button { &-upgrade { a: b } }',
  };
  await isQuiet(t, files, {}, extractedStyles());
  await isQuiet(
    t,
    files,
    {},
    { rules: [{ test: /scss$/, use: ['style-loader', 'css-loader', 'sass-loader'] }] },
  );
});

test("a shader's directives, and C's in a dependency, raise no alarm", async (t) => {
  const files = {
    'index.js': "require('./a.glsl'); require('zip');",
    'a.glsl': '#ifdef GL_ES\nprecision mediump float;\n#endif\n',
    'node_modules/zip/index.js':
      '//#ifdef DEBUG\ncheck();\n//#endif\n//#if DEBUG\n//  Trace(x);\n//#endif\n//#if MAXSEG_64K\nf();\n//#endif\n',
  };
  await isQuiet(
    t,
    files,
    { variables: { PRO: false, DEBUG: false } },
    { rules: [{ test: /glsl$/, type: 'asset/source' }] },
  );
});

test('a variant that drops nothing from a file may have it read by any tool', async (t) => {
  const root = project(t, { 'index.js': "INLINE('part.js')", 'part.js': paid });
  const { errors, warnings } = await buildVariant(root, configOf(), 'pro', through({ declares: true }));
  t.deepEqual([errors, warnings], [[], []]);
});

test('a live file that a plugin copies may say what a dropped block says', async (t) => {
  const files = { 'index.js': paid, 'public/help.txt': 'In the paid plan,\nExport to PDF is unlocked' };
  await isQuiet(t, files, {}, { plugins: [copyingPlugin('public/help.txt')] });
});

for (const [name, content, use] of [
  [
    'user.graphql',
    '{ viewer { avatarUrl email subscription { renewalDate } } }',
    'data.subscription.renewalDate',
  ],
  [
    'en.json',
    '{ "logout": "Sign out", "billing": { "invoiceHistory": "Your invoices" } }',
    'en.billing.invoiceHistory',
  ],
  [
    'bar.html',
    '<header><h1>Notes overview</h1><p class="toolbar-extra-slot"></header>',
    "$('.toolbar-extra-slot')",
  ],
]) {
  test(`dropped code may use the names of ${name}, which a loader inlines`, async (t) => {
    const filesWith = (code) => ({ 'index.js': `f(INLINE('${name}'));\n${block(code)}`, [name]: content });
    for (const declares of [true, false])
      await isQuiet(t, filesWith(`${use};`), {}, through({ strips: true, declares }));
    t.regex(
      await failure(t, filesWith(`unlock(${use}, 'export');`), {}, through({ strips: true, again: true })),
      /^index\.js:2:5 {2}This block is in the output/,
    );
  });
}

test('text that a compiler adds raises no alarm, though a block has it too', async (t) => {
  const live = 'for (const note of notes) {\n  save(note, API);\n}\n';
  const words = block('showToast(progress.iterate, progress.iterable);');
  await isQuiet(t, { 'index.js': live + words }, {}, { rules: [babel] });

  const address = 'https://api.example.test/notes';
  const root = project(t, { 'index.js': live + block(`checkLicence('${address}', account.licenceKey);`) });
  const rules = [{ loader: 'esbuild-loader', options: { define: { API: JSON.stringify(address) } } }];
  const { errors, warnings } = await buildFree(root, {}, { rules });
  t.deepEqual([errors, warnings], [[], []]);
});

test('outside include, what looks like a directive is a warning, and another tool may have its own', async (t) => {
  const root = project(t, {
    'index.js': '/// # if PRO\nf();\n/// # endif\n/// #if OTHER_TOOL\ng();\n/// #endif\n',
  });
  const { errors, warnings } = await buildFree(root, { include: 'src' });
  t.deepEqual([errors, warnings.length], [[], 1]);
  t.regex(warnings[0], /^index\.js:1:1 .*Write "\/\/\/ #if PRO"/);
});

test('in a large bundle a block is found wherever it stands, however it is escaped', async (t) => {
  const filler = Array.from(
    { length: 3000 },
    (_, line) => `exports.e${line} = 'a line that is ${line}';\n\n`,
  ).join('');
  const hex = (text) => text.replace(/./g, (letter) => `\\x${letter.charCodeAt(0).toString(16)}`);
  const secret = 'Export to PDF is unlocked';
  for (const [at, text] of [
    [0, secret],
    [32 * 1024 - 10, secret.replaceAll(' ', '\n\n')],
    [70_000, hex(secret)],
    [Infinity, encodeURIComponent(secret)],
  ]) {
    const insert = () => `${filler.slice(0, at)} ${text} ${filler.slice(at)}`;
    const plugins = [copyingPlugin('paid.js', 'large.js', insert)];
    t.regex(await failure(t, { 'paid.js': paid }, {}, { plugins }), /^paid\.js:2:5 /, text);
  }
});

test('a loader that reads unseen is judged by what it declares, and the message claims no more', async (t) => {
  const files = { 'index.js': "INLINE('part.js')", 'part.js': paid };
  const error = await failure(t, files, {}, through({ through: 'unseen', declares: true, minifies: true }));
  t.regex(error, /^part\.js:2:5 [^]*unknownLoader\.js names it as a dependency/);
});

test('a directive that a loader lets through is found, though the minifier then removes it', async (t) => {
  const config = { mode: 'production', ...through({ through: 'unseen', again: true }) };
  t.regex(
    await failure(t, { 'index.js': paid }, {}, config),
    /^index\.js:2:5 [^]*The result for index\.js holds/,
  );
});

test('a name that a compiler makes up, and a URL that a minifier folds, raise no alarm', async (t) => {
  const files = {
    'index.js': `import './other.js'; const HOST = 'https://api.example.test';
      export const load = (response) => () => { const outer = response; { const response = fetch(HOST + '/v1/notes'); return [outer, response]; } };
      ${block("fetch('https://api.example.test/v1');")}`,
    'other.js': block("const response2 = fetch('https://api.example.test/v1/notes');"),
  };
  const linter = (compiler) =>
    compiler.hooks.finishMake.tap('linter', () => {
      for (const name of Object.keys(files)) fs.readFileSync(path.join(compiler.context, name));
    });
  const { files: written } = await isQuiet(
    t,
    files,
    {},
    { mode: 'production', plugins: [linter], rules: [{ loader: 'esbuild-loader' }] },
  );
  t.regex(written['main.js'], /api\.example\.test\/v1\/notes/);
});

test("a plugin that reads all sources is not blamed for another plugin's words", async (t) => {
  const files = { 'index.js': `f('notes');\n${block("f('viewport');")}`, 'pro/a.js': "f('defer', 'paid');" };
  const linter = (compiler) =>
    compiler.hooks.finishMake.tap('linter', () => {
      for (const name of Object.keys(files)) fs.readFileSync(path.join(compiler.context, name));
    });
  const { files: written } = await isQuiet(
    t,
    files,
    { forbid: { files: ['pro'] } },
    { plugins: [linter, new HtmlPlugin()] },
  );
  t.regex(written['index.html'], /viewport[^]*defer/);
});

/** As UnoCSS does: it reads the sources when the build starts, and adds the rules of their classes to the output. */
const classScanner = (compiler) =>
  compiler.hooks.thisCompilation.tap('scanner', (compilation) => {
    const scripts = fs
      .readdirSync(compiler.context, { recursive: true })
      .filter((name) => name.endsWith('.js'));
    const text = scripts.map((name) => fs.readFileSync(path.join(compiler.context, name), 'utf8')).join();
    const rules = [...text.matchAll(/bg-\[(url\(.*?\))\]/g)].map(([, url]) => `.a { background: ${url} }`);
    compilation.emitAsset('classes.css', new compiler.webpack.sources.RawSource(`.flex {}${rules.join('')}`));
  });
const HERO = "f('flex bg-[url(https://cdn.example.test/hero.png)]');";

for (const [whose, files, expected] of [
  ["a module's block", { 'index.js': block(HERO) }, /^index\.js:\d+:5 .*drops it/],
  ['a forbidden file', { 'pro/a.js': HERO }, /^pro\/a\.js:1:1 .*forbids it/],
  ["another brand's file", { 'beta/a.js': HERO }, /^beta\/a\.js:1:1 .*does not have its overlay/],
]) {
  test(`a URL that a plugin takes from ${whose} into a stylesheet fails the build, unless live code has it`, async (t) => {
    const variants = {
      free: { variables: { PRO: false }, forbid: { files: ['pro'] } },
      beta: { variables: { PRO: true }, overlays: [{ from: 'src', to: 'beta' }] },
    };
    const errorsWith = async (live) => {
      const root = project(t, {
        'pro/.keep': '',
        ...files,
        'index.js': `${live}\n${files['index.js'] ?? ''}`,
      });
      return (await buildVariant(root, { variants }, 'free', { plugins: [classScanner] })).errors;
    };
    t.regex((await errorsWith("f('flex');")).join(), expected);
    t.deepEqual(await errorsWith(HERO), []);
  });
}

test("a phrase of another brand's forbidden file fails the build, also beside a stylesheet", async (t) => {
  const root = project(t, { 'index.js': '', 'beta/a.js': "show('Welcome to Beta Notes');" });
  const variants = { free: {}, beta: { overlays: [{ from: 'src', to: 'beta' }], owns: ['beta/**'] } };
  const quoting = (compiler) =>
    compiler.hooks.thisCompilation.tap('quoting', (compilation) => {
      const [phrase] = /'.*'/.exec(fs.readFileSync(path.join(root, 'beta/a.js'), 'utf8'));
      compilation.emitAsset('words.txt', new compiler.webpack.sources.RawSource(phrase));
    });
  const { errors } = await buildVariant(root, { variants }, 'free', { plugins: [classScanner, quoting] });
  t.regex(errors.join(), /^beta\/a\.js:1:1 .*forbids it[^]*words\.txt/);
});

for (const [whose, file, expected] of [
  ['a forbidden', 'pro/a.js', /^pro\/a\.js:1:1 .*forbids it/],
  ["another brand's", 'beta/a.js', /^beta\/a\.js:1:1 .*does not have its overlay/],
]) {
  test(`a URL that Tailwind takes from ${whose} file fails the build`, async (t) => {
    const root = project(t, {
      'index.js': "import './a.css';",
      'a.css': '@tailwind utilities;',
      'pro/.keep': '',
      [file]: "f('flex bg-[url(https://cdn.example.test/hero.png)]')",
    });
    const variants = {
      free: { forbid: { files: ['pro'] } },
      beta: { overlays: [{ from: 'src', to: 'beta' }] },
    };
    const tailwind = require('tailwindcss')({ content: [path.join(root, '**/*.js')] });
    const { errors, files } = await buildVariant(root, { variants }, 'free', postcss(tailwind));
    t.regex(errors.join(), expected);
    t.deepEqual(files, {});
  });
}

test('files that a plugin writes straight into the output folder are judged too', async (t) => {
  const errorsAfter = async (write) => {
    const root = project(t, {
      'index.js': '',
      'pro/logo.png': Buffer.from([0, 1, 2]),
      'pro/export.ts': 'export function exportPdf(): void {}',
      'help.txt': 'Ask us',
    });
    const at = (name) => path.join(root, name);
    const forbid = { files: ['pro'], text: ['SECRET'] };
    const late = (compiler) => compiler.hooks.done.tap('late', () => write(at));
    const plugins = [new VariantPlugin({ config: configOf({ forbid }), variant: 'free' }), late];
    const compiler = createCompiler(root, { plugins, output: { path: at('dist') } });
    compiler.outputFileSystem = fs;
    const stats = await new Promise((resolve, reject) =>
      compiler.run((error, result) => (error ? reject(error) : resolve(result))),
    );
    await close(compiler);
    return stats.compilation.errors.map(({ message }) => message).join('\n');
  };
  t.is(await errorsAfter((at) => fs.copyFileSync(at('help.txt'), at('dist/help.txt'))), '');
  t.regex(
    await errorsAfter((at) => fs.appendFileSync(at('dist/main.js'), 'SECRET')),
    /^main\.js {2}holds "SECRET"/,
  );
  t.regex(
    await errorsAfter((at) => fs.copyFileSync(at('pro/logo.png'), at('dist/a.png'))),
    /^pro\/logo\.png .*forbids it/,
  );
  const declare = (at) => {
    const [signature] = /function.*void/.exec(fs.readFileSync(at('pro/export.ts'), 'utf8'));
    fs.writeFileSync(at('dist/export.d.ts'), `export declare ${signature};`);
  };
  t.regex(await errorsAfter(declare), /^pro\/export\.ts:1:1 [^]*export\.d\.ts holds the words "exportPdf"/);
});

test('a forbidden or covered workspace package is known by the virtual path that Yarn gives it', async (t) => {
  const virtual = '.yarn/__virtual__/pro-virtual-0123456789/1/packages/pro';
  const files = {
    'index.js': `require('./${virtual}');`,
    [`${virtual}/index.js`]: '',
    'packages/pro/index.js': '',
  };
  t.regex(
    await failure(t, files, { forbid: { files: ['packages/pro'] } }),
    /index\.js {2}is in the output.*forbids it/,
  );
  const overlays = [{ from: 'packages', to: 'brand' }];
  t.regex(
    await failure(t, { ...files, 'brand/pro/index.js': '' }, { overlays }),
    /^packages\/pro\/index\.js .*virtual path/,
  );
});
