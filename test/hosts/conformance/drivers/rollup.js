const { ENTRY, filesIn, installed, node, resultsOf, start } = require('../processes');

const CONFIG = `
import { variant } from 'variant-loaders/rollup';

const json = { name: 'json', transform: (code, id) => (id.endsWith('.json') ? { code: 'export default ' + code, map: null } : null) };

export default {
  input: 'entry.js',
  output: { dir: 'dist', sourcemap: true, entryFileNames: '[name].mjs' },
  plugins: [variant({ report: 'reports/[variant].json' }), json],
};
`;

// The command keeps no cache between runs.
const BUILD = `
import fs from 'node:fs';
import { rollup } from 'rollup';
import config from './rollup.config.mjs';

const cache = fs.existsSync('cache.json') ? JSON.parse(fs.readFileSync('cache.json', 'utf8')) : undefined;
const bundle = await rollup({ ...config, cache });
fs.writeFileSync('cache.json', JSON.stringify(bundle.cache));
await bundle.write(config.output);
`;

const results = (root) => resultsOf(root, 'dist/entry.mjs');

module.exports = {
  name: 'Rollup',
  packages: ['rollup'],
  has: ['cache', 'report', 'chain'],
  refuses: ['provide', 'limits', 'sassAssets'],
  files: () => ({ 'rollup.config.mjs': CONFIG, 'build.mjs': BUILD, 'entry.js': ENTRY }),
  build: (root, VARIANT) => node(root, ['build.mjs'], { VARIANT }),
  results,
  deployed: (root) => filesIn(root, 'dist'),
  watch: (root, VARIANT) => ({
    ...start(root, [installed(root, 'rollup/dist/bin/rollup'), '--config', '--watch'], { VARIANT }),
    results: () => results(root),
  }),
};
