const fs = require('node:fs');
const path = require('node:path');
const { ENTRY, filesIn, freePort, installed, node, resultsOf, start } = require('../processes');

const CONFIG = `
import { variant } from 'variant-loaders/vite';

// Lets a test run the app as the dev server transforms it, without a browser.
const results = {
  name: 'results',
  configureServer(server) {
    server.middlewares.use('/results', (request, response) => {
      server.ssrLoadModule('/src/main.js').then((main) => main.results()).catch(String)
        .then((values) => response.end(JSON.stringify(values)));
    });
  },
};

export default {
  plugins: [variant({ report: 'reports/[variant].json' }), results],
  build: { sourcemap: true, modulePreload: false, manifest: true },
};
`;

const VITEST_CONFIG = `
import { variant } from 'variant-loaders/vite';

export default {
  plugins: [variant()],
  test: { experimental: { fsModuleCache: true, fsModuleCachePath: '.cache' } },
};
`;

const TEST = `
import fs from 'node:fs';
import { test } from 'vitest';
import { results } from './src/main.js';

test('results', async () => fs.writeFileSync('results.json', JSON.stringify(await results())));
`;

const vite = (root) => installed(root, 'vite/bin/vite.js');
const vitest = (root) => installed(root, 'vitest/vitest.mjs');
const testResults = (root) => JSON.parse(fs.readFileSync(path.join(root, 'results.json'), 'utf8'));
const refuses = ['provide', 'sassAssets'];

module.exports = [
  {
    name: 'Vite',
    packages: ['vite', 'sass', 'less'],
    has: [
      'css',
      'sass',
      'less',
      'assets',
      'html',
      'workers',
      'public',
      'expressions',
      'cache',
      'report',
      'chain',
    ],
    refuses,
    files: ({ html }) => ({
      'vite.config.mjs': CONFIG,
      'entry.js': ENTRY,
      'index.html': `<body>\n${html}<script type="module" src="/entry.js"></script>\n</body>\n`,
      'package.json': '{}',
    }),
    build: (root, VARIANT) => node(root, [vite(root), 'build'], { VARIANT }),
    results(root) {
      const [, script] = /src="\/(.*?)"/.exec(fs.readFileSync(path.join(root, 'dist/index.html'), 'utf8'));
      // Node must be told that these are ES modules.
      const copy = path.join(root, '../run');
      fs.rmSync(copy, { recursive: true, force: true });
      fs.cpSync(path.join(root, 'dist'), copy, { recursive: true });
      fs.writeFileSync(path.join(copy, 'package.json'), '{ "type": "module" }');
      return resultsOf(copy, script);
    },
    deployed: (root) => filesIn(root, 'dist'),
    async watch(root, VARIANT) {
      const port = await freePort();
      return {
        ...start(root, [vite(root), '--host', '127.0.0.1', '--port', `${port}`, '--strictPort'], { VARIANT }),
        results: async () => (await fetch(`http://127.0.0.1:${port}/results`)).json(),
      };
    },
  },
  {
    name: 'Vitest',
    host: 'Vite',
    packages: ['vitest'],
    has: ['expressions', 'cache', 'chain'],
    refuses,
    files: () => ({ 'vitest.config.mjs': VITEST_CONFIG, 'main.test.js': TEST, 'package.json': '{}' }),
    build: (root, VARIANT) => node(root, [vitest(root), 'run'], { VARIANT }),
    results: testResults,
    watch: (root, VARIANT) => ({
      ...start(root, [vitest(root), '--watch'], { VARIANT }),
      results: () => testResults(root),
    }),
  },
];
