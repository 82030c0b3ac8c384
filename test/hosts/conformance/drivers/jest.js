const { installed, node, resultsIn, start } = require('../processes');

const CONFIG = `
const { withVariant } = require('variant-loaders/jest');

module.exports = withVariant({ cacheDirectory: '<rootDir>/.cache' });
`;

const TEST = `
import { results } from './src/main.js';

test('results', async () => console.log('RESULTS', JSON.stringify(await results())));
`;

const jest = (root) => installed(root, 'jest/bin/jest.js');

module.exports = {
  name: 'Jest',
  packages: ['jest', '@babel/preset-env'],
  has: ['expressions', 'cache'],
  refuses: ['provide', 'sassAssets'],
  files: () => ({
    'jest.config.js': CONFIG,
    'babel.config.json': JSON.stringify({
      presets: [['@babel/preset-env', { targets: { node: 'current' } }]],
    }),
    'main.test.js': TEST,
    'package.json': '{}',
  }),
  build: (root, VARIANT) => node(root, [jest(root)], { VARIANT }),
  results: (_, { log }) => resultsIn(log),
  watch(root, VARIANT) {
    const watcher = start(root, [jest(root), '--watchAll', '--no-watchman'], { VARIANT });
    // Jest drops a change that comes during a run, so only a finished run counts.
    return { ...watcher, results: () => resultsIn(watcher.log().split('Ran all test suites').at(-2)) };
  },
};
