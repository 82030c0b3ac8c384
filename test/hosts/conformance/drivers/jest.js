const { writeFiles } = require('../../../helpers/project');
const { installed, node, resultsIn, start } = require('../processes');

const CONFIG = `
const { withVariant } = require('variant-loaders/jest');

module.exports = withVariant({ cacheDirectory: '<rootDir>/.cache' });
`;

const TEST = `
import { results } from './src/main.js';

test('results', async () => console.log('RESULTS', JSON.stringify(await results())));
`;

const POLLS_BEFORE_NUDGE = 30;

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
    const finished = () => watcher.log().split('Ran all test suites').slice(0, -1);
    let [runs, polls] = [0, 0];
    const results = () => {
      polls = finished().length === runs ? polls + 1 : 0;
      runs = finished().length;
      // Jest drops a change that comes during a run, or just after its last line. Any later change makes up for it.
      if (polls % POLLS_BEFORE_NUDGE === POLLS_BEFORE_NUDGE - 1)
        writeFiles(root, { 'nudge.js': `// ${Date.now()}` });
      return resultsIn(finished().at(-1));
    };
    return { ...watcher, results };
  },
};
