// The race of Vite, Rollup or esbuild. They are installed by `npm run test:hosts`.
const fs = require('node:fs');
const path = require('node:path');
const { writeProject } = require('./corpus');
const { measure } = require('./measure');
const { manyModules } = require('./moduleCorpus');

const BASELINES = ['no plugin', 'a plugin that only reads'];
const OURS = ['variant', 'variant with an overlay'];

function hostRace(host, { rounds, target }) {
  const contestants = ({ folder }) => {
    const { root } = writeProject(folder(host), manyModules(1));
    const build = (name) => {
      fs.rmSync(path.join(root, 'dist'), { recursive: true, force: true });
      const { ms, cpuMs } = measure(root, require.resolve('./child/hostBuild'), host, name);
      // esbuild works in a process of its own, whose CPU time is not counted.
      return host === 'esbuild' ? { ms } : { ms, cpuMs };
    };
    return Object.fromEntries([...BASELINES, ...OURS].map((name) => [name, () => build(name)]));
  };
  const comparisons = [
    ...OURS.flatMap((name) => [
      ['ms', name, BASELINES[0], target],
      ['ms', name, BASELINES[1]],
    ]),
    ['ms', BASELINES[1], BASELINES[0]],
  ];
  return { rounds, contestants, comparisons };
}

module.exports = { hostRace };
