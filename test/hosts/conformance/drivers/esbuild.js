const { ENTRY, filesIn, node, resultsOf, start } = require('../processes');

const BUILD = `
const esbuild = require('esbuild');
const { variant } = require('variant-loaders/esbuild');

const options = {
  entryPoints: ['entry.js'],
  bundle: true,
  outdir: 'dist',
  sourcemap: true,
  loader: { '.svg': 'file' },
  plugins: [variant({ report: 'reports/[variant].json' })],
};
if (process.argv[2] === 'watch') esbuild.context(options).then((context) => context.watch());
else esbuild.build(options).catch(() => (process.exitCode = 1));
`;

const results = (root) => resultsOf(root, 'dist/entry.js');

module.exports = {
  name: 'esbuild',
  packages: ['esbuild'],
  has: ['css', 'assets', 'expressions', 'report', 'chain'],
  refuses: ['provide', 'sassAssets'],
  files: () => ({ 'build.js': BUILD, 'entry.js': ENTRY }),
  build: (root, VARIANT) => node(root, ['build.js'], { VARIANT }),
  results,
  deployed: (root) => filesIn(root, 'dist'),
  watch: (root, VARIANT) => ({
    ...start(root, ['build.js', 'watch'], { VARIANT }),
    results: () => results(root),
  }),
};
