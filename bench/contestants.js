// Ways to run the corpus that several races share.
const fs = require('node:fs');
const path = require('node:path');
const { inTurn, measure } = require('./measure');

const COMMAND = path.join(__dirname, '../dist/cli/index.js');

/** Runs `variant-loaders` in the project. */
const command = ({ root }, ...args) => measure(root, COMMAND, ...args);

/** One webpack build with a set-up of child/setups.js. */
const build = ({ root }, contestant, task) =>
  measure(root, require.resolve('./child/build'), JSON.stringify({ root, contestant, ...task }));

/** `variant-loaders build` on all variants of a config, each as `build` would set it up. */
function buildAll(project, { config = 'variants.config.json', ...task }) {
  const options = ['--config', config, '--webpack-config', require.resolve('./child/webpack.config')];
  return command(project, 'build', ...options, '--env', `task=${JSON.stringify({ config, ...task })}`);
}

/** A process for each of the first `count` variants. A disk cache starts empty. */
function buildVariants(project, count, contestant, taskFor = () => ({})) {
  fs.rmSync(path.join(project.root, 'cache'), { recursive: true, force: true });
  return inTurn(
    Array.from({ length: count }, (_, variant) =>
      build(project, contestant, { variant, ...taskFor(variant) }),
    ),
  );
}

/** Each contestant on the usual project, and on the one of ten times the files. */
const atBothSizes = ({ files, tenTimesTheFiles }, names, task) =>
  Object.fromEntries(
    names.flatMap((name) => [
      [name, () => build(files(), name, task)],
      [`${name}, 10× files`, () => build(tenTimesTheFiles(), name, task)],
    ]),
  );

/** Comparisons of a contestant with itself at ten times the files. */
const grows = (figures, name) => figures.map((figure) => [figure, `${name}, 10× files`, name, 12]);

/** One comparison at both sizes. */
const versus = (figure, name, baseline, target) =>
  ['', ', 10× files'].map((size) => [figure, name + size, baseline + size, target]);

module.exports = { atBothSizes, build, buildAll, buildVariants, command, grows, versus };
