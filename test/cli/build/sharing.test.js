const fs = require('node:fs');
const path = require('node:path');
const test = require('ava').default;
const { isSame } = require('../../../dist/cli/build/sharing/isSame');
const { exportsOf, rebuiltIn, webpackConfig, webpackProject } = require('../../helpers/buildCommand');
const { command } = require('../../helpers/command');
const { readFiles, writeFiles } = require('../../helpers/project');

const variantsNamed = (names) => ({ variants: Object.fromEntries(names.map((name) => [name, {}])) });

const loaded = (name, body) => ({
  [`src/${name}.js`]: '',
  [`${name}-loader.js`]: `module.exports = async function () { return 'module.exports = ' + JSON.stringify(${body}); };`,
});

test('a setting that differs for one variant reaches that variant and no other', async (t) => {
  // Each names a variant, the one setting that is 'special' in it, and the export that shows this.
  const settings = `option define provide alias resolved compiler
    context parser publicPath generator`.split(/\s+/);
  const variants = ['first', 'second', ...settings, 'last'];
  const root = webpackProject(t, variantsNamed(variants), {
    'webpack.config.js': `
      const webpack = require('webpack');
      const { VariantPlugin } = require('variant-loaders');
      module.exports = ({ variant }) => {
        const of = (setting) => (setting === variant ? 'special' : 'usual');
        const rule = (name, options) => ({ test: __dirname + '/src/' + name + '.js', loader: './' + name + '-loader.js', options });
        return {
          mode: 'development', devtool: false, target: 'node', name: of('compiler'),
          cache: { type: 'filesystem', cacheDirectory: __dirname + '/cache' },
          output: { path: __dirname + '/dist/' + variant, publicPath: of('publicPath') + '/', library: { type: 'commonjs2' } },
          loader: { setting: of('context') },
          resolve: { alias: { aliased: __dirname + '/src/' + of('alias'), asked: __dirname + '/src/' + of('resolved') } },
          module: { unsafeCache: true, rules: [
            rule('option', { deep: [new Map([['key', of('option')]])] }),
            ...['resolved', 'compiler', 'context'].map((name) => rule(name)),
            { test: /parser\\.txt$/, type: 'asset', parser: { dataUrlCondition: { maxSize: variant === 'parser' ? 99 : 0 } } },
            { test: /generator\\.txt$/, type: 'asset/resource', generator: { filename: of('generator') } },
          ] },
          plugins: [
            new VariantPlugin(),
            new webpack.DefinePlugin({ DEFINED: JSON.stringify(of('define')) }),
            new webpack.ProvidePlugin({ PROVIDED: __dirname + '/src/' + of('provide') }),
          ],
        };
      };`,
    'src/index.js': `module.exports = { ${settings.map((name) => `${name}: require('./${name}')`)} };`,
    ...loaded('option', "this.getOptions().deep[0].get('key')"),
    ...loaded('resolved', "require(await this.getResolve()(this.context, 'asked'))"),
    ...loaded('compiler', 'this._compiler.name'),
    ...loaded('context', 'this.setting'),
    'src/usual.js': "module.exports = 'usual';",
    'src/special.js': "module.exports = 'special';",
    'src/define.js': 'module.exports = DEFINED;',
    'src/provide.js': 'module.exports = PROVIDED;',
    'src/alias.js': "module.exports = require('aliased');",
    'src/parser.js': "module.exports = require('./parser.txt').startsWith('data:') ? 'special' : 'usual';",
    'src/publicPath.js': "module.exports = require('./generator.txt').split('/')[0];",
    'src/generator.js': "module.exports = require('./generator.txt').split('/')[1];",
    'src/parser.txt': 'a',
    'src/generator.txt': 'b',
  });

  const { status, stdout } = await command(root, 'build');
  t.is(status, 0, stdout);
  for (const variant of variants) {
    const expected = settings.map((setting) => [setting, setting === variant ? 'special' : 'usual']);
    t.deepEqual(exportsOf(root, variant), Object.fromEntries(expected), variant);
  }
  // The module whose loader has the compiler is built each time.
  t.is(rebuiltIn(stdout).second, 1);
  t.regex(
    stdout,
    /note: provide shares no work with earlier variants, as ProvidePlugin is not the same as for first/,
  );
  t.notRegex(stdout, /process of its own|note: (?:second|alias|option|last) /);
});

test("a function in a loader's options has that loader's modules built again, and no others", async (t) => {
  const root = webpackProject(t, variantsNamed(['a', 'b']), {
    'webpack.config.js': webpackConfig(`module: { rules: [
      { test: /closure\\.js$/, loader: './closure-loader.js', options: { ask: () => variant } },
      { test: /getter\\.js$/, loader: './getter-loader.js', options: { get value() { return variant; } } },
    ] }`),
    'src/index.js': "module.exports = require('./closure') + require('./getter');",
    ...loaded('closure', 'this.getOptions().ask()'),
    ...loaded('getter', 'this.getOptions().value'),
  });
  const { stdout } = await command(root, 'build');
  t.deepEqual([exportsOf(root, 'a'), exportsOf(root, 'b')], ['aa', 'bb']);
  t.deepEqual(rebuiltIn(stdout), { a: 3, b: 2 });
});

test("what a plugin of the project's own has captured reaches each variant", async (t) => {
  const root = webpackProject(t, variantsNamed(['a', 'b']), {
    'webpack.config.js': webpackConfig(
      `module: { rules: [{ test: /told\\.js$/, loader: './told-loader.js' }] },
       plugins: [plugin, new Private(variant), { apply: (compiler) => tell(compiler, 'inline', variant) },
         new webpack.DefinePlugin({ RUNTIME: webpack.DefinePlugin.runtimeValue(() => JSON.stringify(variant), []) })]`,
      `const tell = (compiler, key, value) => compiler.hooks.compilation.tap('test', (compilation) => {
         webpack.NormalModule.getCompilationHooks(compilation).loader.tap('test', (context) => { context[key] = value; });
       });
       class Private {
         #value;
         constructor(value) { this.#value = value; }
         apply(compiler) { tell(compiler, 'private', this.#value); }
       }`,
    ),
    'src/index.js': "module.exports = require('./told') + RUNTIME;",
    ...loaded('told', 'this.inline + this.private'),
  });
  const { stdout } = await command(root, 'build');
  t.deepEqual([exportsOf(root, 'a'), exportsOf(root, 'b')], ['aaa', 'bbb']);
  t.regex(stdout, /b shares no work .* Private holds a value that cannot be compared, such as a function/);
});

for (const [where, file] of [
  ['of the project', 'src/brand.js'],
  ['of a package', '../node_modules/theme/index.js'],
]) {
  test(`a module ${where} that the config replaces, with equal size and time stamp, is built again`, async (t) => {
    const root = webpackProject(t, variantsNamed(['a', 'b']), {
      'webpack.config.js': webpackConfig(
        '',
        `const fs = require('node:fs');
         fs.copyFileSync(process.env.VARIANT + '.js', '${file}');
         fs.utimesSync('${file}', 1e9, 1e9);`,
      ),
      'a.js': "module.exports = 'a';",
      'b.js': "module.exports = 'b';",
      'src/index.js': `module.exports = require('../${file}');`,
    });
    writeFiles(root, { '../node_modules/theme/package.json': '{ "name": "theme", "version": "1.0.0" }' });
    const { stdout } = await command(root, 'build');
    t.deepEqual([exportsOf(root, 'a'), exportsOf(root, 'b')], ['a', 'b']);
    t.deepEqual(rebuiltIn(stdout), { a: 2, b: 1 });
  });
}

test('the minifier, with other options for one variant, does not give it the files of another', async (t) => {
  const root = webpackProject(t, variantsNamed(['loud', 'quiet']), {
    'webpack.config.js': webpackConfig(
      `mode: 'production', optimization: { minimizer: [
        new Terser({ parallel: false, terserOptions: { compress: { drop_console: variant === 'quiet' } } }),
      ] }`,
      "const Terser = require('terser-webpack-plugin');",
    ),
    'src/index.js': 'console.log(1);',
  });
  await command(root, 'build');
  const logs = (variant) => fs.readFileSync(path.join(root, 'dist', variant, 'main.js')).includes('console');
  t.deepEqual(['loud', 'quiet'].map(logs), [true, false]);
});

test("a tool's own config that reads VARIANT gets each variant's", async (t) => {
  const root = webpackProject(t, variantsNamed(['a', 'b']), {
    'webpack.config.js': webpackConfig("module: { rules: [{ loader: 'babel-loader' }] }"),
    'babel.config.js': `const name = process.env.VARIANT;
      module.exports = { plugins: [{ visitor: { StringLiteral({ node }) { node.value = name; } } }] };`,
    'src/index.js': "module.exports = '';",
  });
  const { stdout } = await command(root, 'build');
  t.deepEqual([exportsOf(root, 'a'), exportsOf(root, 'b')], ['a', 'b']);
  t.regex(stdout, /process of its own .* babel\.config\.js reads process\.env\.VARIANT/);
});

test("thread-loader's workers get each variant's environment", async (t) => {
  const root = webpackProject(t, variantsNamed(['a', 'b']), {
    'webpack.config.js': webpackConfig(
      "module: { rules: [{ use: [{ loader: 'thread-loader', options: { workers: 1 } }, './loader.js'] }] }",
    ),
    'loader.js': "module.exports = () => 'module.exports = ' + JSON.stringify(process.env.VARIANT);",
    'src/index.js': '',
  });
  t.regex((await command(root, 'build')).stdout, /process of its own .* thread-loader/);
  t.deepEqual([exportsOf(root, 'a'), exportsOf(root, 'b')], ['a', 'b']);
});

test('a note tells a plugin that cannot be compared from one that differs', async (t) => {
  const root = webpackProject(t, variantsNamed(['a', 'b']), {
    'webpack.config.js': webpackConfig('plugins: [plugin, { ready: Promise.resolve(), apply() {} }]'),
    'src/index.js': '',
  });
  t.regex(
    (await command(root, 'build')).stdout,
    /b shares no work .* plugin holds a value that cannot be compared/,
  );
});

for (const [what, files] of Object.entries({
  'reads VARIANT as it is loaded': {
    'preset.js': 'exports.NAME = JSON.stringify(process.env.VARIANT);',
    use: 'require("preset")',
  },
  'has an object that the config changes': {
    'preset.js': '',
    use: 'Object.assign(require("preset"), { NAME: JSON.stringify(variant) })',
  },
})) {
  test(`a package that ${what} serves each variant`, async (t) => {
    const root = webpackProject(t, variantsNamed(['a', 'b']), {
      'webpack.config.js': webpackConfig(`plugins: [plugin, new webpack.DefinePlugin(${files.use})]`),
      'src/index.js': 'module.exports = NAME;',
    });
    writeFiles(root, { '../node_modules/preset.js': files['preset.js'] });
    t.regex((await command(root, 'build')).stdout, /process of its own/);
    t.deepEqual([exportsOf(root, 'a'), exportsOf(root, 'b')], ['a', 'b']);
  });
}

test('what the config sets in the environment ends with its variant, and what a package set stays', async (t) => {
  const root = webpackProject(t, variantsNamed(['a', 'b']), {
    'webpack.config.js': webpackConfig(
      "plugins: [plugin, new webpack.EnvironmentPlugin({ VARIANT: '', ONLY_A: 'unset', LOADED: 'unset' })]",
      "require('settings'); if (process.env.VARIANT === 'a') process.env.ONLY_A = 'set';",
    ),
    'src/index.js': 'module.exports = [process.env.VARIANT, process.env.ONLY_A, process.env.LOADED].join();',
  });
  writeFiles(root, { '../node_modules/settings.js': "process.env.LOADED = 'once';" });
  t.notRegex((await command(root, 'build')).stdout, /note:/);
  t.deepEqual([exportsOf(root, 'a'), exportsOf(root, 'b')], ['a,set,once', 'b,unset,once']);
});

const hidden = new WeakMap();
class Compiled {
  constructor(value) {
    hidden.set(this, value);
  }
}

class Greeter {
  arrow = () => this.value;
  constructor(value) {
    this.value = value;
    this.method = this.method.bind(this);
  }
  method() {
    return this.value;
  }
}

class Private {
  #value;
  constructor(value) {
    this.#value = value;
  }
  read() {
    return this.#value;
  }
}

class Plain {
  constructor(...values) {
    this.values = values;
  }
}

for (const [name, make, isKnowable = true] of [
  ['a RegExp', (value) => new RegExp(value)],
  ['a Set', (value) => new Set([value])],
  ['a Buffer', (value) => Buffer.from(value)],
  ['a URL', (value) => new URL(`file:///${value}`)],
  ['a Date', (value) => new Date(value.charCodeAt(0))],
  [
    'a function that calls a closure',
    (value) =>
      (
        (inner) => () =>
          inner()
      )(() => value),
    false,
  ],
  ['a cycle', (value) => ((ring) => Object.assign(ring, { ring }))({ value })],
  [
    'a class',
    (value) =>
      class {
        static #value = value;
        static read() {
          return this.#value;
        }
      },
    false,
  ],
  ['a function with a bound argument', (value) => String.bind(null, value), false],
  ['a function with a bound this', (value) => String.prototype.trim.bind(value), false],
  ['an instance with a bound method and an arrow function', (value) => new Greeter(value), false],
  ['an instance with a private field', (value) => new Private(value), false],
  ['an instance of a class, with a function that exists once', (value) => new Plain(value, Math.max)],
  ['an arrow function without its instance', (value) => ({ greet: new Greeter(value).arrow }), false],
  [
    'an arrow function that uses this',
    (value) =>
      function () {
        return () => this;
      }.call(value),
    false,
  ],
  ['an object with an empty WeakMap', (value) => ({ value, cache: new WeakMap() })],
  ['a WeakMap with an entry', (value) => new WeakMap([[hidden, value]]), false],
  ['a promise', (value) => Promise.resolve(value), false],
  ['a proxy', (value) => new Proxy({}, { get: () => value }), false],
  ['an object whose state is in a WeakMap', (value) => new Compiled(value), false],
]) {
  test(`${name} is ${isKnowable ? 'the same as another only if what it holds is' : 'never taken for another'}`, (t) => {
    t.deepEqual([isSame(make('a'), make('a')), isSame(make('a'), make('b'))], [isKnowable, false]);
  });
}

test("variants share their modules whatever splitChunks holds, and each gets its own build's chunks", async (t) => {
  const root = webpackProject(t, variantsNamed(['a', 'b']), {
    'webpack.config.js': webpackConfig(
      `mode: 'production', optimization: { splitChunks: { cacheGroups: { own: {
        test: (module) => module.resource.endsWith(variant + '.js'), name: () => 'own', chunks: 'all', enforce: true,
      } } } }`,
    ),
    'src/index.js': "import { a } from './a'; import { b } from './b'; console.log(a(), b());",
    'src/a.js': "export const a = () => Date.now() + 'in a';",
    'src/b.js': "export const b = () => Date.now() + 'in b';",
  });
  const { status, stdout } = await command(root, 'build');
  t.is(status, 0, stdout);
  t.is(rebuiltIn(stdout).b, 0);
  const shared = readFiles(path.join(root, 'dist'));
  t.regex(shared['b/own.js'], /in b/);
  writeFiles(root, { dist: null });
  await command(root, 'build --isolate');
  t.deepEqual(readFiles(path.join(root, 'dist')), shared);
});
