const fs = require('node:fs');
const path = require('node:path');
const {
  ENTRY,
  filesIn,
  freePort,
  installed,
  node,
  resultsOf,
  start,
  UNTIL_WATCHING,
} = require('../processes');

const CONFIG = `
import { variant } from 'variant-loaders/vite';
${UNTIL_WATCHING}
// Lets a test run the app as the dev server transforms it, without a browser.
const results = {
  name: 'results',
  configureServer(server) {
    server.middlewares.use('/results', (request, response) => {
      server.ssrLoadModule('/src/main.js').then((main) => main.results()).catch(String)
        .then((values) => untilWatching().then(() => response.end(JSON.stringify(values))));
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
${UNTIL_WATCHING}
const ready = { name: 'ready', transform: untilWatching };

export default {
  plugins: [variant(), ready],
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

async function serve(root, command, VARIANT) {
  const port = await freePort();
  return {
    ...start(root, [...command, '--host', '127.0.0.1', '--port', `${port}`, '--strictPort'], { VARIANT }),
    results: async () => (await fetch(`http://127.0.0.1:${port}/results`)).json(),
  };
}

const withPlugin = {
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
  results(root, { folder = 'dist' }) {
    const [, script] = /src="\/(.*?)"/.exec(fs.readFileSync(path.join(root, folder, 'index.html'), 'utf8'));
    // Node must be told that these are ES modules.
    const copy = path.join(root, '../run');
    fs.rmSync(copy, { recursive: true, force: true });
    fs.cpSync(path.join(root, folder), copy, { recursive: true });
    fs.writeFileSync(path.join(copy, 'package.json'), '{ "type": "module" }');
    return resultsOf(copy, script);
  },
  deployed: (root) => filesIn(root, 'dist'),
  watch: (root, VARIANT) => serve(root, [vite(root)], VARIANT),
};

const run = (root, ...options) => [
  installed(root, 'variant-loaders/dist/cli/index.js'),
  'run',
  ...options,
  '--',
  'node',
  vite(root),
];

/** Vite again, with no plugin of ours. */
const underRun = {
  ...withPlugin,
  name: 'run',
  has: withPlugin.has.filter((feature) => !['report', 'chain'].includes(feature)),
  refuses: [],
  leavesToPlugin: ['define', 'provide', 'limits', 'filename', 'sassAssets'],
  says: {
    forbiddenFile: /which is left out/,
    forbiddenText: /would hold "ONLY_PRO_licence", which is forbidden/,
  },
  files: (options) => ({
    ...withPlugin.files(options),
    'vite.config.mjs': CONFIG.replace(/^import .*|variant\(.*?\), /gm, ''),
  }),
  build: async (root, VARIANT) => ({
    ...(await node(root, [...run(root, '--collect', 'dist'), 'build'], { VARIANT })),
    folder: `dist/${VARIANT}`,
  }),
  watch: (root, VARIANT) => serve(root, run(root), VARIANT),
};

module.exports = [
  withPlugin,
  underRun,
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
