const { measure } = require('../measure');

const watch = ({ root }, contestant) =>
  measure(
    root,
    require.resolve('../child/watch'),
    JSON.stringify({ root, contestant, config: 'overlay.json' }),
  );

module.exports = {
  rounds: 3,
  contestants: ({ tenTimesTheFiles }) => ({
    VariantPlugin: () => watch(tenTimesTheFiles(), 'VariantPlugin'),
    'no plugin': () => watch(tenTimesTheFiles(), 'no loader'),
  }),
  comparisons: [
    ['rebuildMs', 'VariantPlugin', 'no plugin', 1.2],
    ['megabytes', 'VariantPlugin', 'no plugin'],
  ],
};
