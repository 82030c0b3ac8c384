const { buildVariants, command, grows } = require('../contestants');

module.exports = {
  rounds: 3,
  contestants: ({ files, tenTimesTheFiles }) => ({
    'building eight': () => buildVariants(files(), 8, 'VariantPlugin'),
    check: () => command(files(), 'check'),
    'check, 10× files': () => command(tenTimesTheFiles(), 'check'),
  }),
  comparisons: [['ms', 'check', 'building eight', 1 / 20], ...grows(['ms', 'megabytes'], 'check')],
};
