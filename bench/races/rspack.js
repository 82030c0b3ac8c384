const { measure } = require('../measure');

const build = ({ root }, task) =>
  measure(root, require.resolve('../child/rspack'), JSON.stringify({ root, ...task }));

module.exports = {
  rounds: 7,
  contestants: ({ files }) => ({
    'Rspack with SWC': () => build(files(), { swc: true }),
    'and VariantPlugin': () => build(files(), { swc: true, config: 'variants.config.json' }),
    'and an overlay too': () => build(files(), { swc: true, config: 'overlay.json' }),
    'Rspack with no loader': () => build(files(), {}),
    'and only VariantPlugin': () => build(files(), { config: 'variants.config.json' }),
  }),
  comparisons: [
    ['ms', 'and VariantPlugin', 'Rspack with SWC', 1.1],
    ['ms', 'and an overlay too', 'Rspack with SWC', 1.1],
    ['ms', 'and only VariantPlugin', 'Rspack with no loader', 1.1],
  ],
};
