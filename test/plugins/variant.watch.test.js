const { execFile } = require('node:child_process');
const { promisify } = require('node:util');
const test = require('ava').default;
const { project } = require('../helpers/project');
const { block, cssBlock, htmlBlock } = require('../helpers/unknownTools');

const pathOf = (name) => JSON.stringify(require.resolve(name));
// The note's one word makes the audit suspect each script of holding its block, and remember that.
const script = (name) =>
  `console.log('${name}', INLINE('note.txt'));\n${block('unlock(editor, toolbar, SECRET);')}`;
const stylesheet = (name) => `.${name} { a: b }\n${cssBlock(`.${name}-SECRET { a: b }`)}`;

const files = {
  'src/index.js': `import './a.js'; import('./b.js'); import './a.scss'; import './b.scss'; import './c.js'; f(toolbar);`,
  'src/a.js': script('a'),
  'src/b.js': script('b'),
  'src/note.txt': 'toolbar',
  'brand/note.txt': 'toolbar',
  'src/c.js': "console.log('the original');",
  'brand/c.js': script('c'),
  'src/a.scss': `@use 'part';\n${stylesheet('a')}`,
  'src/b.scss': stylesheet('b'),
  'src/_part.scss': stylesheet('part'),
  'src/index.html': `<p>Welcome</p>\n${htmlBlock('<p>SECRET offers</p>')}`,
  'public/copied.css': stylesheet('copied'),
  'variants.config.js': `module.exports = {
    variants: {
      free: { variables: { PRO: false }, overlays: [{ from: 'src', to: 'brand' }] },
      pro: { variables: { PRO: true } },
    },
  };`,
  'bundler.config.js': `const { VariantPlugin } = require('variant-loaders');
    module.exports = ({ rspack }) => {
      const Extract = rspack?.CssExtractRspackPlugin ?? require(${pathOf('mini-css-extract-plugin')});
      const Html = rspack?.HtmlRspackPlugin ?? require(${pathOf('html-webpack-plugin')});
      const Copy = rspack?.CopyRspackPlugin ?? require(${pathOf('copy-webpack-plugin')});
      return {
        mode: 'development',
        devtool: 'source-map',
        module: {
          rules: [
            { test: /js$/, use: [${pathOf('babel-loader')}, ${pathOf('../helpers/unknownLoader')}] },
            { test: /scss$/, use: [Extract.loader, ${pathOf('css-loader')}, ${pathOf('sass-loader')}] },
          ],
        },
        plugins: [
          new Extract(),
          new Html({ template: 'src/index.html' }),
          new Copy({ patterns: ['public'] }),
          new VariantPlugin({ variant: 'free' }),
        ],
      };
    };`,
};

const edited = [
  ...['a.js', 'a.scss', 'b.js', '_part.scss', 'index.html', 'b.scss'].map((name) => `src/${name}`),
  ...['brand/c.js', 'public/copied.css', 'src/index.js', 'src/index.js'],
];

for (const bundler of ['webpack', '@rspack/core']) {
  test(`${bundler}: watch mode lets go of earlier builds, whichever files were edited`, async (t) => {
    const args = ['--expose-gc', require.resolve('../helpers/watchAndCollect'), require.resolve(bundler)];
    const { stdout } = await promisify(execFile)(process.execPath, [...args, ...edited], {
      cwd: project(t, files),
    });
    const areAlive = JSON.parse(stdout);
    t.true(areAlive.length > edited.length);
    // A build that is under way holds the one before it.
    t.false(areAlive.slice(0, -2).includes(true), stdout);
  });
}
