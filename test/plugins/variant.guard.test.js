const { gzipSync } = require('node:zlib');
const test = require('ava').default;
const CopyPlugin = require('copy-webpack-plugin');
const HtmlPlugin = require('html-webpack-plugin');
const { project } = require('../helpers/project');
const { buildOnly, extractedStyles } = require('../helpers/variants');

const noPro = { forbid: { files: ['pro/**'] } };
const assetRule = (type) => ({ rules: [{ test: /png$/, type }] });
const copy = (from) => ({ plugins: [new CopyPlugin({ patterns: [from] })] });

async function failure(t, files, settings, config) {
  const result = await buildOnly(project(t, { 'index.js': '', ...files }), settings, config);
  t.deepEqual(result.files, {});
  return result.errors.join('\n');
}

test('a concatenated module fails with the shortest chain and the reason why it was kept', async (t) => {
  const files = {
    'index.js': "import './far.js'; import './near.js';",
    'far.js': "import './farther.js';",
    'farther.js': "import './pro/a.js';",
    'near.js': "import { unused } from './pro/a.js'; console.log(1);",
    'pro/a.js': 'export const unused = 1; console.log(2);',
  };
  const error = await failure(t, files, noPro, { mode: 'production' });
  t.regex(error, /^pro\/a\.js {2}is in the output, but variant "only" forbids it/);
  t.regex(error, /Imported through: index\.js → near\.js → pro\/a\.js\n/);
  t.regex(error, /webpack kept it: .*side effects/);
});

test('a module that tree shaking removed passes', async (t) => {
  const root = project(t, {
    'index.js': "export { free } from './barrel.js';",
    'barrel.js': "export const free = () => 1; export { paid } from './pro/a.js';",
    'pro/a.js': "export const paid = () => 'SECRET';",
  });
  const settings = { forbid: { files: ['pro/**'], text: ['SECRET'] } };
  t.is((await buildOnly(root, settings, { mode: 'production', devtool: 'source-map' })).exports.free(), 1);
});

// A function, as a plugin instance serves one project only.
const routesOfFiles = () => [
  ['a development build', { 'index.js': "require('./pro/a.js')", 'pro/a.js': '' }, { mode: 'development' }],
  ['a lazy chunk', { 'index.js': "import('./pro/a.js?x')", 'pro/a.js': '' }],
  [
    'a worker',
    { 'index.js': "new Worker(new URL('./pro/a.js', import.meta.url))", 'pro/a.js': '' },
    { target: 'web' },
  ],
  [
    'an emitted asset',
    { 'index.js': "require('./pro/a.png')", 'pro/a.png': 'x' },
    assetRule('asset/resource'),
  ],
  ['an inline asset', { 'index.js': "require('./pro/a.png')", 'pro/a.png': 'x' }, assetRule('asset/inline')],
  ['a copied file', { 'pro/a.txt': '' }, copy('pro/a.txt')],
  ['a template', { 'pro/a.html': '<p>' }, { plugins: [new HtmlPlugin({ template: 'pro/a.html' })] }],
  ['a replacement', { 'pro/a.js': '' }, {}, { files: { 'index.js': 'pro/a.js' } }],
  [
    'extracted CSS',
    { 'index.js': "import './a.css'", 'a.css': "@import './pro/a.css';", 'pro/a.css': 'a{}' },
    extractedStyles(),
  ],
  [
    'a Sass partial',
    { 'index.js': "import './a.scss'", 'a.scss': "@use 'pro/a';", 'pro/_a.scss': 'a{b:c}' },
    extractedStyles(),
  ],
  [
    'an image inlined in extracted CSS',
    { 'index.js': "import './a.css'", 'a.css': 'a { b: url(pro/a.png) }', 'pro/a.png': 'x' },
    { ...extractedStyles(), rules: [...extractedStyles().rules, ...assetRule('asset/inline').rules] },
  ],
  [
    'CSS extracted by a child compiler',
    { 'index.js': "import './a.scss'", 'a.scss': "@use 'pro/a';", 'pro/_a.scss': 'a{b:c}' },
    extractedStyles({ experimentalUseImportModule: false }),
  ],
  [
    'a partial behind style-loader',
    { 'index.js': "import './a.scss'", 'a.scss': "@use 'pro/a';", 'pro/_a.scss': 'a{b:c}' },
    { rules: [{ test: /scss$/, use: ['style-loader', 'css-loader', 'sass-loader'] }] },
  ],
  [
    "an image inlined in webpack's own CSS",
    { 'index.js': "import './a.css'", 'a.css': 'a { b: url(pro/a.png) }', 'pro/a.png': 'x' },
    { target: 'web', experiments: { css: true }, ...assetRule('asset/inline') },
  ],
  ['JSON', { 'index.js': "import a from './pro/a.json'; console.log(a.b);", 'pro/a.json': '{"b":"c"}' }],
  [
    "sass-asset-map's files",
    { 'index.js': "import './a.scss'", 'a.scss': '', 'pro/a.png': 'x' },
    extractedStyles(),
    { sassAssets: { files: 'pro/*' } },
  ],
];
for (const mode of ['none', 'production']) {
  for (const [where, files, config, settings] of routesOfFiles()) {
    test(`a forbidden file in ${where} fails the build, which writes nothing (mode ${mode})`, async (t) => {
      t.regex(
        await failure(t, files, { ...noPro, ...settings }, { mode, ...config }),
        /^pro\/_?a\.\w+ {2}is in the output/,
      );
    });
  }
}

test('extracted CSS fails with its chain, although tree shaking drops the script that stood for it', async (t) => {
  const files = { 'index.js': "import './a.js';", 'a.js': "import './pro/a.css';", 'pro/a.css': 'a{b:c}' };
  const error = await failure(t, files, noPro, { mode: 'production', ...extractedStyles() });
  t.regex(error, /Imported through: index\.js → a\.js → pro\/a\.css\n/);
});

test('a stylesheet that only a dropped module imports passes', async (t) => {
  const root = project(t, {
    'package.json': '{ "sideEffects": false }',
    'index.js': "import { paid } from './pro/a.js'; export const free = 1;",
    'pro/a.js': "import './a.css'; export const paid = 1;",
    'pro/a.css': 'a{b:c}',
  });
  const { errors, files } = await buildOnly(root, noPro, { mode: 'production', ...extractedStyles() });
  t.deepEqual([errors, Object.keys(files)], [[], ['main.js']]);
});

test('a pattern that leads nowhere is a warning', async (t) => {
  const root = project(t, { 'index.js': '', 'pro/a.js': '' });
  const { warnings } = await buildOnly(root, { forbid: { files: ['pro/**', 'rpo/**', '**/*.pro.js'] } });
  t.deepEqual(
    warnings.map((warning) => /forbid.files: (\S+) matches no file/.exec(warning)[1]),
    ['rpo/**'],
  );
});

test('a forbidden file that is replaced passes', async (t) => {
  const root = project(t, {
    'index.js': "module.exports = require('./pro/a.js')",
    'pro/a.js': '',
    'stub.js': 'module.exports = 1',
  });
  t.is((await buildOnly(root, { ...noPro, files: { 'pro/a.js': 'stub.js' } })).exports, 1);
});

const inComment = { 'index.js': "import './a.js';", 'a.js': '// SECRET\nconsole.log(1);' };
const production = { mode: 'production' };

for (const [where, files, config, expected, text = 'SECRET'] of [
  [
    'a bundle',
    { 'index.js': "import './a.js';", 'a.js': "console.log('SECRET')" },
    production,
    /^main\.js .* It comes from a\.js\./,
  ],
  [
    'what the minifier joined',
    { 'index.js': "console.log('SEC' + 'RET')" },
    production,
    /^main\.js {2}holds "SECRET"/,
  ],
  [
    'a source map',
    inComment,
    { ...production, devtool: 'source-map' },
    /^main\.js\.map .* It comes from a\.js\./,
  ],
  [
    'an inline map',
    inComment,
    { ...production, devtool: 'inline-source-map' },
    /^main\.js .* It comes from a\.js\./,
  ],
  [
    'an escaped string',
    { 'index.js': '// say "é"' },
    { devtool: 'eval' },
    /It comes from index\.js/,
    'say "é"',
  ],
  ['a copied file', { 'a.txt': 'SECRET' }, copy('a.txt'), /^a\.txt .* It comes from a\.txt/],
  ['a UTF-16 file', { 'a.txt': Buffer.from('\uFEFFSECRET', 'utf16le') }, copy('a.txt'), /^a\.txt /],
  ['a compressed file', { 'a.gz': gzipSync('SECRET '.repeat(50)) }, copy('a.gz'), /^a\.gz /],
  [
    'an inline asset',
    { 'index.js': "require('./a.png')", 'a.png': 'SECRET' },
    assetRule('asset/inline'),
    /It comes from a\.png/,
  ],
  [
    'a page',
    { 'a.html': 'SECRET' },
    { plugins: [new HtmlPlugin({ template: 'a.html' })] },
    /^index\.html .* from a\.html/,
  ],
  [
    'extracted CSS',
    { 'index.js': "import './a.css'", 'a.css': '.SECRET{}' },
    extractedStyles(),
    /^main\.css .* from a\.css/,
  ],
]) {
  test(`forbidden text in ${where} fails the build, which writes nothing`, async (t) => {
    t.regex(await failure(t, files, { forbid: { text: [text] } }, config), expected);
  });
}

test('forbidden text that the minifier removed passes', async (t) => {
  const { errors, files } = await buildOnly(
    project(t, inComment),
    { forbid: { text: ['SECRET'] } },
    production,
  );
  t.deepEqual([errors, Object.keys(files)], [[], ['main.js']]);
});
