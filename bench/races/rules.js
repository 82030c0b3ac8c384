// Ten times the swaps, entries of `files` and overlay files, each for one file.
const fs = require('node:fs');
const path = require('node:path');
const { build, command } = require('../contestants');

const SETTINGS = {
  swaps: (names) => ({ swaps: names.map((name) => ({ file: `src/${name}`, to: `./other/${name}` })) }),
  files: (names) => ({ files: Object.fromEntries(names.map((name) => [`src/${name}`, `other/${name}`])) }),
  'overlay files': () => ({ overlays: [{ from: 'src', to: 'other' }] }),
};

function writeRules(root, kind, count) {
  const names = Array.from({ length: count }, (_, index) => `part${index}.js`);
  const write = (name, text) => {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.writeFileSync(path.join(root, name), text);
  };
  for (const name of names)
    for (const top of ['src', 'other']) write(`${top}/${name}`, `exports.a = '${top}';\n`);
  write('src/index.js', names.map((name) => `require('./${name}');\n`).join(''));
  write(
    'variants.config.json',
    JSON.stringify({ include: 'src', variants: { v0: SETTINGS[kind](names), v1: {} } }),
  );
  return { root };
}

const TASKS = {
  check: (project) => command(project, 'check'),
  build: (project) => build(project, 'VariantPlugin'),
};
const PAIRS = Object.keys(SETTINGS).flatMap((kind) => Object.keys(TASKS).map((task) => [kind, task]));

module.exports = {
  rounds: 3,
  contestants: ({ folder }) =>
    Object.fromEntries(
      Object.keys(SETTINGS).flatMap((kind) =>
        [300, 3000].flatMap((count) => {
          const project = writeRules(folder('rules'), kind, count);
          return Object.entries(TASKS).map(([task, run]) => [
            `${task}, ${count} ${kind}`,
            () => run(project),
          ]);
        }),
      ),
    ),
  comparisons: PAIRS.flatMap(([kind, task]) =>
    ['ms', 'megabytes'].map((figure) => [figure, `${task}, 3000 ${kind}`, `${task}, 300 ${kind}`, 12]),
  ),
};
