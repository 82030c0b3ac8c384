const path = require('node:path');
const test = require('ava').default;
const { close, createCompiler, run, use, watch } = require('../helpers/build');
const { buildInProcess } = require('../helpers/buildInProcess');
const { GATED, project, writeFiles } = require('../helpers/project');

const rule = (name, options, test = '**/*.js') => ({
  enforce: 'pre',
  use: [use(name, { ...options, include: test })],
});
const sass = { resourceQuery: '?text', type: 'asset/source', use: 'sass-loader' };
const app = (t, subject, files = {}) =>
  project(t, {
    'index.js': "require('./plain.js'); module.exports = require('./subject.js');",
    'plain.js': 'module.exports = 0;',
    'subject.js': subject,
    ...files,
  });

/** Each: a subject module, and two states of the options, files or environment with what the bundle then exports. */
const cases = {
  'a variable': {
    subject: GATED,
    rules: (isFirst) => [rule('ifdef', { variables: { PRO: isFirst } })],
    expected: ['SECRET', 'free'],
  },
  'a process.env value': {
    subject: GATED.replace('PRO', "process.env.CACHE_TEST === 'pro'"),
    rules: () => [rule('ifdef', { variables: {} })],
    env: (isFirst) => ({ CACHE_TEST: isFirst ? 'pro' : 'free' }),
    expected: ['SECRET', 'free'],
  },
  'a one-line directive that was not declared': {
    subject: "module.exports = 'free';\n// #debug\nmodule.exports = 'SECRET';",
    rules: (isFirst) => [rule('ifdef', { variables: {}, lines: isFirst ? {} : { debug: false } })],
    expected: ['SECRET', 'free'],
  },
  'an exclude': {
    subject: GATED,
    rules: (isFirst) => [rule('ifdef', { variables: { PRO: false }, exclude: isFirst ? 'subject.js' : [] })],
    expected: ['SECRET', 'free'],
  },
  'a replacement text': {
    subject: "module.exports = 'NAME';",
    rules: (isFirst) => [rule('string-replace', { search: 'NAME', replace: isFirst ? 'NAME' : 'b' })],
    expected: ['NAME', 'b'],
  },
  'a template': {
    subject: 'module.exports = __filename;',
    rules: (isFirst) => [rule('filename-injector', { template: isFirst ? '[name]' : '[ext]' })],
    expected: ['subject', 'js'],
  },
  'the path of a replacement': {
    subject: "module.exports = 'own';",
    files: () => ({ 'b.js': "module.exports = 'b';" }),
    rules: (isFirst) => [rule('file-replace', { replacement: isFirst ? 'absent.js' : 'b.js' })],
    only: 'subject.js',
    expected: ['own', 'b'],
  },
  'a replacement file': {
    subject: '',
    files: (isFirst) => ({ 'b.js': `module.exports = ${isFirst ? 1 : 22};` }),
    rules: () => [rule('file-replace', { replacement: 'b.js' })],
    only: 'subject.js',
    expected: [1, 22],
  },
  'a manifest': {
    subject: "module.exports = /url.*\\)/.exec(require('./a.scss?text'))[0];",
    files: (isFirst) => ({ 'a.scss': 'a { b: asset-url("x") }', 'm.json': `{ "x": "${isFirst ? 1 : 22}" }` }),
    rules: () => [
      { ...rule('sass-asset-map', { manifest: 'm.json' }, '*.scss'), resourceQuery: '?text' },
      sass,
    ],
    expected: ['url("1")', 'url("22")'],
  },
};

const rulesFor = ({ rules, only }, isFirst, root) =>
  rules(isFirst).map((entry) =>
    only ? { enforce: 'pre', use: entry.use, include: path.join(root, only) } : entry,
  );

/** Options can change under a running compiler only in place. */
function changeInPlace(rules, next) {
  Object.assign(rules[0].use[0].options, next[0].use[0].options);
}

for (const [what, state] of Object.entries(cases)) {
  const { subject, files = () => ({}), env = () => ({}), expected } = state;
  const changedFiles = Object.entries(files(false)).filter(
    ([name, content]) => files(true)[name] !== content,
  );
  const changeFiles = (root) => writeFiles(root, Object.fromEntries(changedFiles));
  const checkSecond = (t, { exports, built }) => {
    t.is(exports, expected[1]);
    t.deepEqual(
      built.filter((file) => /plain|index/.test(file)),
      [],
    );
  };

  test(`file system cache, across processes: ${what} changes`, async (t) => {
    const root = app(t, subject, files(true));
    t.is(
      (await buildInProcess(root, { rules: rulesFor(state, true, root) }, env(true))).exports,
      expected[0],
    );
    changeFiles(root);
    checkSecond(t, await buildInProcess(root, { rules: rulesFor(state, false, root) }, env(false)));
  });

  test.serial(`memory cache: ${what} changes`, async (t) => {
    const root = app(t, subject, files(true));
    const rules = rulesFor(state, true, root);
    const compiler = createCompiler(root, { rules, cache: { type: 'memory' } });
    t.teardown(() => close(compiler));
    Object.assign(process.env, env(true));
    t.is((await run(compiler)).exports, expected[0]);
    t.deepEqual((await run(compiler)).built, []);

    Object.assign(process.env, env(false));
    changeInPlace(rules, rulesFor(state, false, root));
    changeFiles(root);
    checkSecond(t, await run(compiler));
  });

  test.serial(`watch mode: ${what} changes`, async (t) => {
    const root = app(t, subject, files(true));
    const rules = rulesFor(state, true, root);
    Object.assign(process.env, env(true));
    const { until, watching } = watch(t, root, { rules, cache: true });
    t.is((await until()).exports, expected[0]);

    Object.assign(process.env, env(false));
    changeInPlace(rules, rulesFor(state, false, root));
    changeFiles(root);
    if (changedFiles.length === 0) watching.invalidate();
    checkSecond(t, await until(({ exports }) => exports !== expected[0]));
  });
}

test('a module whose branches stay the same is not rebuilt', async (t) => {
  const root = app(t, GATED.replace('PRO', 'PRO || TRIAL'));
  const variables = { PRO: true, TRIAL: false };
  const compiler = createCompiler(root, { rules: [rule('ifdef', { variables })], cache: true });
  await run(compiler);
  Object.assign(variables, { PRO: false, TRIAL: true });
  t.deepEqual((await run(compiler)).built, []);
});

for (const [loader, subject, options] of [
  [
    'ifdef',
    GATED.replace('PRO', 'isPro()'),
    (state) => ({ variables: { isPro: () => state.value === 'SECRET' } }),
  ],
  ['string-replace', "module.exports = 'X';", (state) => ({ search: 'X', replace: () => state.value })],
  ['filename-injector', 'module.exports = __filename;', (state) => ({ template: () => state.value })],
  [
    'file-replace',
    '',
    (state) => ({ replacement: (file) => file.endsWith('subject.js') && `${state.value}.js` }),
  ],
]) {
  test(`${loader}: a function that changes its answer is asked again`, async (t) => {
    const root = app(t, subject, {
      'SECRET.js': "module.exports = 'SECRET';",
      'free.js': "module.exports = 'free';",
    });
    const state = { value: 'SECRET' };
    const compiler = createCompiler(root, { rules: [rule(loader, options(state))], cache: true });
    t.is((await run(compiler)).exports, 'SECRET');
    state.value = 'free';
    const { exports, built } = await run(compiler);
    t.deepEqual([exports, built], ['free', ['subject.js']]);
  });
}

test('a new search reaches cached modules once the loader runs on any module', async (t) => {
  const root = project(t, {
    'index.js': "module.exports = ['NEW', require('./a.js')];",
    'a.js': "module.exports = 'OLD';",
  });
  const withValues = (values) => buildInProcess(root, { rules: [rule('string-replace', { values })] });
  t.deepEqual((await withValues({ OLD: 'a' })).exports, ['NEW', 'a']);
  t.deepEqual((await withValues({ OLD: 'a', NEW: 'b' })).exports, ['b', 'a']);
});

for (const useImportModule of [true, false]) {
  test(`extracted CSS is never stale (experimentalUseImportModule: ${useImportModule})`, async (t) => {
    const gated = (name) => `/* #if PRO */ .SECRET-${name} { top: 0 } /* #endif */ .${name} { top: 1px }`;
    const root = project(t, {
      'index.js': "require('./own.css'); require('./importer.css');",
      'own.css': gated('own'),
      'importer.css': "@import './imported.css';",
      'imported.css': gated('imported'),
      'config.js': `
        const Extract = require(${JSON.stringify(require.resolve('mini-css-extract-plugin'))});
        const ifdef = { loader: 'variant-loaders/ifdef', options: { PRO: process.env.EDITION === 'pro' } };
        module.exports = {
          plugins: [new Extract({ experimentalUseImportModule: ${useImportModule} })],
          rules: [
            { test: /css$/, use: [Extract.loader, { loader: 'css-loader', options: { importLoaders: 1 } }] },
            { test: /css$/, enforce: 'pre', use: [ifdef] },
          ],
        };`,
    });
    const css = async (EDITION) =>
      (await buildInProcess(root, path.join(root, 'config.js'), { EDITION })).files['main.css'];
    t.regex(await css('pro'), /SECRET-own[^]*SECRET-imported/);
    t.deepEqual((await css('free')).match(/\.[\w-]+/g), ['.own', '.imported']);
  });
}

for (const [title, config] of [
  ["Rspack's persistent cache", (ifdef) => ({ host: 'rspack', rules: [{ use: [ifdef] }] })],
  ['the file system cache behind thread-loader', (ifdef) => ({ rules: [{ use: ['thread-loader', ifdef] }] })],
]) {
  test(`${title} is never stale`, async (t) => {
    const root = app(t, GATED);
    t.is((await buildInProcess(root, config(use('ifdef', { PRO: true })))).exports, 'SECRET');
    t.is((await buildInProcess(root, config(use('ifdef', { PRO: false })))).exports, 'free');
  });
}
