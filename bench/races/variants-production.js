const { buildAll, buildVariants } = require('../contestants');

const task = { babel: true, production: true };

module.exports = {
  rounds: 1,
  contestants: ({ files }) => ({
    'eight cold builds': () => buildVariants(files(), 8, 'VariantPlugin', () => task),
    'eight variants': () => buildAll(files(), task),
  }),
  comparisons: [['ms', 'eight variants', 'eight cold builds', 0.4]],
};
