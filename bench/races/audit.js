const { atBothSizes, grows, versus } = require('../contestants');

module.exports = {
  rounds: 3,
  contestants: (projects) => atBothSizes(projects, ['VariantPlugin', 'the same by rule']),
  comparisons: [
    ...versus('ms', 'VariantPlugin', 'the same by rule', 1.03),
    ...versus('megabytes', 'VariantPlugin', 'the same by rule', 1.05),
    ...grows(['ms', 'megabytes'], 'VariantPlugin'),
  ],
};
