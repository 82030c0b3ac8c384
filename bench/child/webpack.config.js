// For `variant-loaders build`.
const { configFor } = require('./setups');

module.exports = ({ task, variant }) =>
  configFor({
    ...JSON.parse(task),
    root: process.cwd(),
    contestant: 'VariantPlugin',
    variant: variant.slice(1),
  });
