const { build } = require('../contestants');

const NAMES = ['VariantPlugin', 'the two older loaders', 'no loader'];

module.exports = {
  rounds: 7,
  contestants: ({ files }) =>
    Object.fromEntries(NAMES.map((name) => [name, () => build(files(), name, { config: 'overlay.json' })])),
  comparisons: [
    ['ms', 'VariantPlugin', 'the two older loaders', 1],
    ['ms', 'VariantPlugin', 'no loader'],
    ['ms', 'the two older loaders', 'no loader'],
  ],
};
