// Each route by which the variant's name can reach a tool that keeps it for the rest of the process.
const test = require('ava').default;
const { exportsOf, rebuiltIn, webpackConfig, webpackProject } = require('../../helpers/buildCommand');
const { command } = require('../../helpers/command');
const { writeFiles } = require('../../helpers/project');

const variants = { variants: { a: {}, b: {} } };
const BABEL = "module: { rules: [{ loader: 'babel-loader' }] }";
const PLUGINS = '{ plugins: [{ visitor: { StringLiteral({ node }) { node.value = name; } } }] }';

/** Babel runs this once in a process, and puts `name` into every string. */
const babelConfig = (name) => ({ 'babel.config.js': `const name = ${name}; module.exports = ${PLUGINS};` });

const withBabel = (statement, files) => ({
  'webpack.config.js': webpackConfig(BABEL).replace('const plugin =', `${statement}; const plugin =`),
  ...files,
});

const esConfigs = (imports, statement, name) => ({
  'webpack.config.mjs': `${imports}
    export default ({ variant }) => {
      ${statement};
      const output = { path: process.cwd() + '/dist/' + variant, library: { type: 'commonjs2' } };
      return { mode: 'none', output, ${BABEL} };
    };`,
  'babel.config.mjs': `${imports} const name = ${name}; export default ${PLUGINS};`,
});

const PRINT = "require('node:child_process').execFileSync(process.execPath, ['-p', 'process.env.VARIANT'])";

for (const [route, files, reason] of [
  [
    'a module that reads VARIANT, which both configs require',
    withBabel("require('./brand')", {
      'brand.js': 'module.exports = process.env.VARIANT;',
      ...babelConfig("require('./brand')"),
    }),
    /both the webpack config and babel\.config\.js use brand\.js/,
  ],
  [
    'an ES module that the webpack config tells',
    {
      ...esConfigs("import { brand } from './brand.mjs';", 'brand.name = variant', 'brand.name'),
      'brand.mjs': 'export const brand = {};',
    },
    /both the webpack config and babel\.config\.mjs use brand\.mjs/,
  ],
  [
    "Babel's config itself, which the webpack config has run",
    withBabel("require('./babel.config')", babelConfig('process.env.VARIANT')),
    /both the webpack config and .* use babel\.config\.js/,
  ],
  [
    "Babel's config, which the webpack config has Babel load",
    withBabel("require('@babel/core').loadPartialConfigSync()", babelConfig('process.env.VARIANT')),
    /both the webpack config and @babel\/core use babel\.config\.js/,
  ],
  [
    'a JSON module that the webpack config changes',
    withBabel("require('./brand.json').name = variant", {
      'brand.json': '{}',
      ...babelConfig("require('./brand.json').name"),
    }),
    /use brand\.json/,
  ],
  [
    'a package that the webpack config tells',
    withBabel("require('store').set(variant)", babelConfig("require('store').get()")),
    /both the webpack config and babel\.config\.js use store/,
  ],
  [
    "the env of 'node:process'",
    esConfigs("import { env } from 'node:process';", '', 'env.VARIANT'),
    /babel\.config\.mjs reads process\.env\.VARIANT/,
  ],
  [
    'a variable that only the later variant has',
    withBabel("if (variant === 'b') process.env.BRAND = 'b'", babelConfig("process.env.BRAND ?? 'a'")),
    /babel\.config\.js reads process\.env\.BRAND/,
  ],
  [
    'a copy in the place of process.env',
    withBabel('process.env = { ...process.env }', babelConfig('process.env.VARIANT')),
    /process\.env is replaced/,
  ],
  [
    'a copy of the environment that a package makes as it loads',
    withBabel('', babelConfig("require('copy').VARIANT")),
    /babel\.config\.js reads process\.env\.VARIANT/,
  ],
  [
    'openVariant()',
    withBabel('', babelConfig("require('variant-loaders').openVariant().name")),
    /babel\.config\.js reads process\.env\.VARIANT/,
  ],
  [
    "a process that Babel's config starts",
    withBabel('', babelConfig(`String(${PRINT}).trim()`)),
    /babel\.config\.js starts a process or thread that can read process\.env\.VARIANT/,
  ],
  [
    "a process that a package's loader starts",
    { 'webpack.config.js': webpackConfig("module: { rules: [{ loader: 'shell-loader' }] }") },
    /shell-loader starts a process/,
  ],
  [
    'a global',
    withBabel('(globalThis.state ??= {}).name = variant', babelConfig('globalThis.state.name')),
    /sets globalThis\.state/,
  ],
  [
    'a file that the webpack config writes',
    withBabel(
      "require('node:fs').writeFileSync('brand.txt', variant)",
      babelConfig("require('node:fs').readFileSync('brand.txt', 'utf8')"),
    ),
    /writes brand\.txt/,
  ],
  [
    "a file that a plugin of the project's own writes",
    {
      'webpack.config.js': webpackConfig(
        `${BABEL}, plugins: [plugin, () => require('node:fs').writeFileSync('brand.txt', variant)]`,
      ),
      ...babelConfig("require('node:fs').readFileSync('brand.txt', 'utf8')"),
    },
    /an inline plugin holds a value that cannot be compared/,
  ],
]) {
  test(`each variant is its own build when the name arrives through ${route}`, async (t) => {
    const root = webpackProject(t, variants, { 'src/index.js': "module.exports = '';", ...files });
    writeFiles(root, {
      '../node_modules/store/index.js':
        'let kept; exports.set = (value) => (kept = value); exports.get = () => kept;',
      '../node_modules/copy/index.js': 'module.exports = { ...process.env };',
      '../node_modules/shell-loader/index.js': `module.exports = () => 'module.exports = ' + JSON.stringify(String(${PRINT}).trim());`,
    });
    const { status, stdout, stderr } = await command(root, 'build');
    t.is(status, 0, stdout + stderr);
    t.deepEqual([exportsOf(root, 'a'), exportsOf(root, 'b')], ['a', 'b']);
    t.regex(stdout, reason);
  });
}

test('configs that have nothing of the variant in common still share their work', async (t) => {
  const root = webpackProject(t, variants, {
    'src/index.js': "module.exports = '';",
    'package.json': '{ "version": "1.2.3" }',
    'names.js': "module.exports = ['a', 'b'];",
    'variants.config.js':
      "module.exports = { variants: Object.fromEntries(require('./names').map((name) => [name, {}])) };",
    ...withBabel(
      `require('./package.json'); require('./names'); ${PRINT};
       require('node:fs').writeFileSync('version.txt', 'the same for all');
       globalThis.settings = { isSame: true }`,
      babelConfig("require('./package.json').version + (process.env.SUFFIX ?? '')"),
    ),
  });
  require('node:fs').rmSync(`${root}/variants.config.json`);
  const { stdout } = await command(root, 'build');
  t.is(exportsOf(root, 'b'), '1.2.3');
  t.deepEqual(rebuiltIn(stdout), { a: 1, b: 0 });
  t.notRegex(stdout, /note:/);
});

test('--isolate gives each variant a process in which no other has run', async (t) => {
  // Nothing shows that this package keeps the first name that it is given.
  const root = webpackProject(t, variants, {
    'webpack.config.js': webpackConfig(
      "plugins: [plugin, new webpack.DefinePlugin({ NAME: JSON.stringify(require('first')(variant)) })]",
    ),
    'src/index.js': 'module.exports = NAME;',
  });
  writeFiles(root, { '../node_modules/first.js': 'let first; module.exports = (name) => (first ??= name);' });
  const { stdout } = await command(root, 'build --isolate');
  t.deepEqual([exportsOf(root, 'a'), exportsOf(root, 'b')], ['a', 'b']);
  t.notRegex(stdout, /note:/);
});
