// Builds that go on while the app runs: modules compiled on demand, and hot updates.
const path = require('node:path');
const vm = require('node:vm');
const test = require('ava').default;
const webpack = require('webpack');
const { ModuleSwapPlugin, RuntimeConfigsPlugin, VariantPlugin } = require('variant-loaders');
const { build, watch } = require('../helpers/build');
const { project, writeFiles } = require('../helpers/project');

/** lazyCompilation with a backend that has no server. `isAskedFor` is what a browser would tell it. */
function lazily(root, isAskedFor) {
  const module = () => ({ client: path.join(root, 'client.js'), data: '', active: isAskedFor });
  const backend = (_, ready) => ready(null, { module, dispose: (done) => done() });
  return { experiments: { lazyCompilation: { entries: false, backend } } };
}

const LAZY_APP = {
  'index.js': "module.exports = () => import('./page');",
  'client.js': 'exports.keepAlive = () => () => {};',
};

test('a rule is not said to match nothing until every module is compiled', async (t) => {
  const root = project(t, {
    ...LAZY_APP,
    'page.js': "require('old'); require('./src/logo'); require(`./locales/${process.env.LANG}`);",
    'new.js': '',
    'src/logo.js': '',
    'brand/logo.js': '',
    'locales/en.js': '',
  });
  const options = {
    swaps: [
      { request: 'old', to: './new.js' },
      { request: 'never', to: './new.js' },
    ],
    overlays: [
      { from: 'src', to: 'brand' },
      { from: 'scr', to: 'locales' },
    ],
    limits: [{ directory: 'locales', keep: ['en.js'] }],
  };
  const warningsOf = async (isAskedFor) =>
    (
      await build(root, { ...lazily(root, isAskedFor), plugins: [new ModuleSwapPlugin(options)] })
    ).warnings.join('\n');

  t.regex(await warningsOf(false), /^.*'scr' is neither a folder.*$/);
  t.regex(await warningsOf(true), /^.*never.* matched nothing.*\n.*'scr' is neither a folder.*$/);
});

test("nor is a variant's string", async (t) => {
  const root = project(t, { ...LAZY_APP, 'page.js': "console.log('APP');" });
  const config = { variants: { acme: { strings: { APP: 'Acme', NEVER: '' } } } };
  const plugins = [new VariantPlugin({ config, variant: 'acme' })];
  const warningsOf = async (isAskedFor) =>
    (await build(root, { ...lazily(root, isAskedFor), plugins })).warnings;
  t.deepEqual(await warningsOf(false), []);
  t.regex((await warningsOf(true)).join('\n'), /^.*NEVER.* matched nothing.*$/);
});

const configsPlugin = (inline) =>
  new RuntimeConfigsPlugin({
    request: 'config',
    configs: [{ name: 'dev', config: { a: 'A', b: 'B' } }],
    inline,
  });

/** Runs emitted files in one global scope. `current()` gives the files that are on disk by now. */
function createApp(current) {
  const context = vm.createContext({});
  return function load(name) {
    const module = { exports: {} };
    const source = current()[name];
    if (name.endsWith('.json')) return JSON.parse(source);
    vm.compileFunction(source, ['module', 'exports', 'require'], { parsingContext: context })(
      module,
      module.exports,
      (file) => load(path.posix.join(file)),
    );
    return module.exports;
  };
}

test('the config that a page loaded serves a module that is compiled later', async (t) => {
  const root = project(t, { ...LAZY_APP, 'page.js': "export { b } from 'config';" });
  let latest = await build(root, { ...lazily(root, false), plugins: [configsPlugin()] });
  t.deepEqual(latest.warnings, []);
  const load = createApp(() => latest.files);
  load('config-dev.js');
  latest = await build(root, { ...lazily(root, true), plugins: [configsPlugin()] });
  t.is((await load('main.js')()).b, 'B');
});

for (const inline of [undefined, 'dev']) {
  test(`a hot update may start to read another key${inline ? ', inline' : ''}`, async (t) => {
    const reading = (key) => ({ 'part.js': `export { ${key} as value } from 'config';` });
    const root = project(t, {
      'index.js': `import { a } from 'config'; import { value } from './part';
        import.meta.webpackHot.accept('./part');
        export const read = () => a + value, update = () => import.meta.webpackHot.check(true);`,
      ...reading('a'),
    });
    // Applied as the dev server does it.
    const hot = (compiler) => new webpack.HotModuleReplacementPlugin().apply(compiler);
    const { until } = watch(t, root, { mode: 'development', plugins: [configsPlugin(inline), hot] });
    let latest = await until();
    const load = createApp(() => latest.files);
    if (!inline) load('config-dev.js');
    const app = load('main.js');
    t.is(app.read(), 'AA');

    writeFiles(root, reading('b'));
    latest = await until(({ built }) => built.includes('part.js'));
    await app.update();
    t.is(app.read(), 'AB');
  });
}
