const { build } = require('../contestants');

const task = { maps: true, timeLoaders: true };

module.exports = {
  rounds: 3,
  contestants: ({ file, tenTimesTheSize }) => ({
    'all five': () => build(file(), 'all five', task),
    'all five, 10× size': () => build(tenTimesTheSize(), 'all five', task),
  }),
  comparisons: ['loaderMs', 'ms', 'megabytes'].map((figure) => [
    figure,
    'all five, 10× size',
    'all five',
    12,
  ]),
};
