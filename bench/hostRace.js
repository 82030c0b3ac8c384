// The race of Vite, Rollup, esbuild or Rspack, against no plugin and against unplugin-preprocessor-directives.
const fs = require('node:fs');
const path = require('node:path');
const { writeProject } = require('./corpus');
const { measure } = require('./measure');
const { manyModules } = require('./moduleCorpus');

const NAMES = ['no plugin', 'an empty hook', 'the peer', 'variant', 'variant with an overlay'];
const [NONE, EMPTY, PEER, OURS, WITH_OVERLAY] = NAMES;

/** A contestant that does not do the work would win. */
function requireDropped(dist, name) {
  const scripts = fs.readdirSync(dist, { recursive: true }).filter((file) => file.endsWith('.js'));
  const hasPaid = scripts.some((file) => fs.readFileSync(path.join(dist, file), 'utf8').includes('isPaid'));
  if (hasPaid !== [NONE, EMPTY].includes(name))
    throw new Error(`${name} ${hasPaid ? 'kept' : 'lost'} the paid file.`);
}

function hostRace(host, { rounds, target }) {
  const contestants = ({ folder }) => {
    const { root } = writeProject(folder(host), manyModules(1));
    const dist = path.join(root, 'dist');
    const build = (name) => {
      fs.rmSync(dist, { recursive: true, force: true });
      const { ms, cpuMs } = measure(root, require.resolve('./child/hostBuild'), host, name);
      requireDropped(dist, name);
      // esbuild works in a process of its own, whose CPU time is not counted.
      return host === 'esbuild' ? { ms } : { ms, cpuMs };
    };
    return Object.fromEntries(NAMES.map((name) => [name, () => build(name)]));
  };
  const comparisons = [
    ['ms', EMPTY, NONE],
    ['ms', PEER, NONE],
    ['ms', OURS, NONE],
    ['ms', WITH_OVERLAY, NONE, target],
    ['ms', WITH_OVERLAY, PEER, 1],
  ];
  return { rounds, contestants, comparisons };
}

module.exports = { hostRace };
