const { buildVariants } = require('../contestants');

const fourVariants = (project, contestant, cacheOf) =>
  buildVariants(project, 4, contestant, (variant) => ({ babel: true, cache: cacheOf(variant) }));

module.exports = {
  rounds: 1,
  contestants: ({ files }) => ({
    'ifdef-loader, four caches': () => fourVariants(files(), 'ifdef-loader', (variant) => `v${variant}`),
    'ifdef, one cache': () => fourVariants(files(), 'ifdef', () => 'shared'),
    'VariantPlugin, one cache': () => fourVariants(files(), 'VariantPlugin', () => 'shared'),
  }),
  comparisons: ['ifdef', 'VariantPlugin'].map((name) => [
    'ms',
    `${name}, one cache`,
    'ifdef-loader, four caches',
    1 / 2,
  ]),
};
