const { build, buildAll } = require('../contestants');

const task = { babel: true };

module.exports = {
  rounds: 3,
  contestants: ({ files }) => ({
    'one cold build': () => build(files(), 'VariantPlugin', task),
    'eight variants': () => buildAll(files(), task),
  }),
  comparisons: [['ms', 'eight variants', 'one cold build', 1.5]],
};
