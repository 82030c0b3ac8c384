const { atBothSizes, grows, versus } = require('../contestants');

module.exports = {
  rounds: 3,
  contestants: (projects) =>
    atBothSizes(projects, ['string-replace-loader', 'string-replace'], { timeLoaders: true }),
  comparisons: [
    ...versus('loaderMs', 'string-replace', 'string-replace-loader', 1 / 3),
    ...grows(['loaderMs'], 'string-replace'),
  ],
};
