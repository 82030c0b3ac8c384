const { atBothSizes, grows, versus } = require('../contestants');

module.exports = {
  rounds: 3,
  contestants: (projects) => atBothSizes(projects, ['five that do nothing', 'all five'], { maps: true }),
  comparisons: [
    ...versus('ms', 'all five', 'five that do nothing', 1.05),
    ...versus('megabytes', 'all five', 'five that do nothing', 1.05),
    ...grows(['ms', 'megabytes'], 'all five'),
  ],
};
