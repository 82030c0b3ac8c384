const { buildAll } = require('../contestants');

module.exports = {
  rounds: 3,
  contestants: ({ files }) => ({
    '4 variants': () => buildAll(files(), { babel: true, config: 'four.json' }),
    '32 variants': () => buildAll(files(), { babel: true, config: 'thirty-two.json' }),
  }),
  comparisons: [['megabytes', '32 variants', '4 variants', 1.5]],
};
