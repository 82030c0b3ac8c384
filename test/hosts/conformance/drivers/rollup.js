const { ENTRY, filesIn, installed, node, resultsOf, start, UNTIL_WATCHING } = require('../processes');

const CONFIG = `
import { variant } from 'variant-loaders/rollup';

const json = { name: 'json', transform: (code, id) => (id.endsWith('.json') ? { code: 'export default ' + code, map: null } : null) };

${UNTIL_WATCHING}
const state = {
  name: 'state',
  buildStart: () => console.log('STATE building'),
  closeBundle: () => void untilWatching().then(() => console.log('STATE watching')),
};

export default {
  input: 'entry.js',
  output: { dir: 'dist', sourcemap: true, entryFileNames: '[name].mjs' },
  plugins: [variant({ report: 'reports/[variant].json' }), json, state],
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

function watch(root, VARIANT) {
  const watcher = start(root, [installed(root, 'rollup/dist/bin/rollup'), '--config', '--watch'], {
    VARIANT,
  });
  const settledResults = async () => {
    const values = await results(root);
    if (
      watcher
        .log()
        .match(/STATE \w+/g)
        .at(-1) !== 'STATE watching'
    )
      throw new Error('Rollup is still at work.');
    return values;
  };
  return { ...watcher, results: settledResults };
}

module.exports = {
  name: 'Rollup',
  packages: ['rollup'],
  has: ['cache', 'report', 'chain'],
  refuses: ['provide', 'limits', 'sassAssets'],
  files: () => ({ 'rollup.config.mjs': CONFIG, 'build.mjs': BUILD, 'entry.js': ENTRY }),
  build: (root, VARIANT) => node(root, ['build.mjs'], { VARIANT }),
  results,
  deployed: (root) => filesIn(root, 'dist'),
  watch,
};
