const { build } = require('../contestants');

const NAMES = ['ifdef', 'ifdef-loader'];

module.exports = {
  rounds: 7,
  contestants: ({ files }) =>
    Object.fromEntries(NAMES.map((name) => [name, () => build(files(), name, { timeLoaders: true })])),
  comparisons: [['loaderMs', ...NAMES, 1.5]],
};
