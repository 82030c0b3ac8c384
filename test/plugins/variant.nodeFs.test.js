// Loaders that open files with Node's own `fs` get the variant.
const fs = require('node:fs');
const path = require('node:path');
const test = require('ava').default;
const gracefulFs = require('graceful-fs');
const postcssImport = require('postcss-import');
const { openVariant, VariantPlugin } = require('variant-loaders');
const { build, watch } = require('../helpers/build');
const { project, readFiles, writeFiles } = require('../helpers/project');
const { block, cssBlock, unknownLoader } = require('../helpers/unknownTools');
const { buildVariant } = require('../helpers/variants');

const brand = (name) => ({ variables: { PRO: false }, overlays: [{ from: 'src', to: name }] });
const config = {
  variants: {
    free: { variables: { PRO: false } },
    pro: { variables: { PRO: true } },
    acme: brand('acme'),
    beta: brand('beta'),
  },
};
const diskCache = (root) => ({ type: 'filesystem', cacheDirectory: path.join(root, '../cache') });
const squeezed = (text) => text.replace(/\s/g, '');
const functionsOfFs = () => [fs, fs.promises, gracefulFs].flatMap((owner) => Object.values(owner));

/** A rule for text files, whose loader gives what `make` returns. */
const loading = (make) => [
  {
    test: /\.txt$/,
    type: 'asset/source',
    loader: require.resolve('../helpers/callingLoader'),
    options: { make },
  },
];
const importing = (options) => [
  {
    test: /\.css$/,
    type: 'asset/source',
    loader: 'postcss-loader',
    options: { postcssOptions: { config: false, plugins: [postcssImport(options)] } },
  },
];
const themes = {
  'index.js': "module.exports = require('./src/a.css')",
  'src/a.css': "@import './theme.css';",
  'src/theme.css': `a{b:base}\n${cssBlock('a{b:SECRET}')}`,
  'acme/theme.css': "@import './extra.css';",
  'acme/extra.css': 'a{b:acme}',
  'beta/theme.css': 'a{b:beta}',
};
const THEMES = { pro: 'a{b:base}a{b:SECRET}', acme: 'a{b:acme}', beta: 'a{b:beta}', free: 'a{b:base}' };
const gated = {
  'index.js': "module.exports = require('./src/a.txt')",
  'src/a.txt': `open\n${block('SECRET')}`,
};

test.serial('the process is as it was after a build, also after one that fails or watches', async (t) => {
  const before = functionsOfFs();
  const root = project(t, gated);
  const reread = loading((file) => fs.readFileSync(file));
  for (const host of ['webpack5', 'rspack']) {
    t.is(squeezed((await buildVariant(root, config, 'free', { host, rules: reread })).exports), 'open');
    t.deepEqual(functionsOfFs(), before);
  }
  const breaking = (compiler) => compiler.hooks.finishMake.tap('test', () => JSON.parse('{'));
  await t.throwsAsync(buildVariant(root, config, 'free', { rules: reread, plugins: [breaking] }));
  t.deepEqual(functionsOfFs(), before);
  await watch(t, root, { rules: reread, plugins: [new VariantPlugin({ config, variant: 'free' })] }).until();
  t.deepEqual(functionsOfFs(), before);
});

for (const host of ['webpack5', 'rspack']) {
  test(`${host}: postcss-import gets each brand's theme, also when they build at once`, async (t) => {
    const root = project(t, themes);
    const names = Object.keys(THEMES);
    const results = await Promise.all(
      names.map((name) => buildVariant(root, config, name, { host, rules: importing() })),
    );
    t.deepEqual(
      results.map(({ exports }) => squeezed(exports)),
      Object.values(THEMES),
    );
  });
}

test("postcss-import gets each brand's theme on one disk cache, with a `load` that asks the view too", async (t) => {
  for (const hasLoad of [false, true]) {
    const root = project(t, themes);
    for (const variant of ['pro', 'acme', 'beta', 'free', 'pro']) {
      const load = (file) => openVariant({ config, variant, context: root }).read(file).toString();
      const rules = importing(hasLoad ? { load } : {});
      const { exports } = await buildVariant(root, config, variant, { rules, cache: diskCache(root) });
      t.is(squeezed(exports), THEMES[variant], `${variant}, ${hasLoad ? 'with' : 'without'} load`);
    }
  }
});

test('an overlay that imports its original through such a tool is refused', async (t) => {
  const root = project(t, { ...themes, 'acme/theme.css': "@import './theme.css';" });
  const { errors } = await buildVariant(root, config, 'acme', { rules: importing() });
  t.regex(errors.join(), /acme\/theme\.css {2}This file imports src\/theme\.css.*`variant-loaders run`/);
});

test('Pug includes the variant of a file', async (t) => {
  const root = project(t, {
    ...gated,
    'src/a.txt': 'main\n  include part.pug',
    'src/part.pug': `p Hello\n${block('p Your invoices are ready to export', '// ')}`,
  });
  const rules = loading((filename, source) => require('pug').render(source, { filename }));
  t.is((await buildVariant(root, config, 'free', { rules })).exports, '<main><p>Hello</p></main>');
});

test('each way to ask gives the variant, also for what only an overlay has', async (t) => {
  const root = project(t, { ...gated, 'acme/only/b.md': 'overlay' });
  const only = path.join(root, 'src/only/b.md');
  const ask = async (file) => [
    await fs.promises.readFile(file, 'utf8'),
    await require('node:util').promisify(fs.readFile)(require('node:url').pathToFileURL(file), {
      encoding: 'utf8',
    }),
    gracefulFs.readFileSync(path.relative('.', file)),
    (await import('node:fs')).readFileSync(only),
    fs.existsSync(only),
    fs.statSync(only).size,
    fs.readdirSync(path.dirname(file), { recursive: true }),
  ];
  const { exports } = await buildVariant(root, config, 'acme', {
    rules: loading(async (file) => (await ask(file)).join('|')),
  });
  t.is(squeezed(exports), `open|open|open|overlay|true|7|a.txt,only,${path.join('only', 'b.md')}`);
});

test('a block with no string of its own does not ship from a loader that reads its file again', async (t) => {
  const root = project(t, { 'index.js': `exports.seats = 1;\n${block('exports.seats = 500;')}` });
  const rules = [{ use: [unknownLoader({ again: true, minifies: true })] }];
  for (const [variant, seats] of Object.entries({ pro: 500, free: 1 }))
    t.is((await buildVariant(root, config, variant, { rules, cache: diskCache(root) })).exports.seats, seats);
});

test('in watch mode a file that a loader read and did not declare is followed, and so is its new overlay', async (t) => {
  const root = project(t, { ...gated, 'src/b.md': 'one', 'acme/.keep': '' });
  const rules = loading(() => fs.readFileSync(path.join(root, 'src/b.md')));
  const { until } = watch(t, root, {
    rules,
    cache: true,
    plugins: [new VariantPlugin({ config, variant: 'acme' })],
  });
  t.is((await until()).exports, 'one');
  for (const [name, text] of [
    ['src/b.md', 'two'],
    ['acme/b.md', 'three'],
  ]) {
    writeFiles(root, { [name]: text });
    await until(({ exports }) => exports === text);
  }
});

test("babel-loader's own cache does not hand one brand's inlined file to the next", async (t) => {
  const root = project(t, { ...themes, 'index.js': "module.exports = 'THEME';" });
  const inline = () => ({
    visitor: {
      StringLiteral: ({ node }) =>
        void Object.assign(node, {
          value: fs.readFileSync(path.join(root, 'src/theme.css'), 'utf8'),
          extra: {},
        }),
    },
  });
  const rules = [
    { loader: 'babel-loader', options: { plugins: [inline], cacheDirectory: path.join(root, '../babel') } },
  ];
  for (const variant of ['beta', 'free'])
    t.is(squeezed((await buildVariant(root, config, variant, { rules })).exports), THEMES[variant]);
});

test('code that a loader requires is as on disk, and fails the build if its block ships', async (t) => {
  const root = project(t, {
    ...gated,
    'plan.js': `exports.name = 'free';\n${block("exports.name = 'gold';")}`,
  });
  const rules = loading(() => require(path.join(root, 'plan.js')).name);
  t.regex(
    (await buildVariant(root, config, 'free', { rules })).errors.join(),
    /^plan\.js:2:5 [^]*callingLoader\.js read it/,
  );
});

test('a plugin gets the disk, and so does a build without the plugin that runs meanwhile', async (t) => {
  const root = project(t, gated);
  const reread = loading((file) => fs.readFileSync(file));
  const got = [];
  const plugin = (compiler) =>
    compiler.hooks.finishMake.tapPromise('test', async () => {
      got.push(
        fs.readFileSync(path.join(root, 'src/a.txt'), 'utf8'),
        (await build(root, { rules: reread })).exports,
      );
    });
  await buildVariant(root, config, 'free', { rules: reread, plugins: [plugin] });
  t.deepEqual(got, [gated['src/a.txt'], gated['src/a.txt']]);
});

for (const [how, write] of Object.entries({
  writeFileSync: (file, text) => fs.writeFileSync(file, text),
  'promises.writeFile': (file, text) => fs.promises.writeFile(file, text),
  'graceful-fs': (file, text) => gracefulFs.writeFileSync(file, text),
  'a stream': (file, text) =>
    new Promise((resolve) =>
      fs
        .createWriteStream(file)
        .on('close', resolve)
        .on('error', () => {})
        .end(text),
    ),
  rename(file, text) {
    const temporary = path.join(file, '../../../new');
    fs.writeFileSync(temporary, text);
    fs.renameSync(temporary, file);
  },
})) {
  test(`a loader cannot write the variant's text over a source with ${how}`, async (t) => {
    const root = project(t, gated);
    const format = async (file, source) => {
      try {
        await write(file, source);
      } catch {
        // A formatter may keep quiet about a file that it cannot write.
      }
      return source;
    };
    const { errors } = await buildVariant(root, config, 'free', { rules: loading(format) });
    t.regex(errors.join(), /^src\/a\.txt {2}callingLoader\.js was given this file .* refused/);
    t.deepEqual(readFiles(root), gated);
    t.deepEqual(
      (
        await buildVariant(project(t, { ...gated, 'src/a.txt': 'plain' }), config, 'free', {
          rules: loading(format),
        })
      ).errors,
      [],
    );
  });
}

test("where another process writes the variant's text over a source, the build fails and the source is saved", async (t) => {
  const root = project(t, gated);
  const format = (file) => {
    const text = fs.readFileSync(file, 'utf8');
    require('node:child_process').execFileSync(process.execPath, [
      '-e',
      'fs.writeFileSync(...process.argv.slice(1))',
      file,
      text.trim(),
    ]);
    return text;
  };
  const { errors } = await buildVariant(root, config, 'free', { rules: loading(format) });
  t.is(fs.readFileSync(/saved in (\S+)\. /.exec(errors.join())[1], 'utf8'), gated['src/a.txt']);
});

test('a loader that looks at a time stamp and reads in another process is not taken for served', async (t) => {
  const root = project(t, { ...gated, 'src/b.md': block('Only in the paid plan') });
  const { execFileSync } = require('node:child_process');
  const rules = loading((_, __, context) => {
    const file = path.join(root, 'src/b.md');
    fs.statSync(file);
    context.addDependency(file);
    return execFileSync(process.execPath, [
      '-p',
      'fs.readFileSync(process.argv[1], "utf8").split("\\n")[1]',
      file,
    ]);
  });
  t.regex(
    (await buildVariant(root, config, 'free', { rules })).errors.join(),
    /^src\/b\.md:1:5 .*in the output/,
  );
});
