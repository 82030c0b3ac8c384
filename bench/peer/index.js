// It reads its variables from the environment, as text.
process.env.TIER = '0';
process.env.MINIMAL = 'false';

module.exports = (host) => {
  const plugin = require(`unplugin-preprocessor-directives/${host}`);
  return (plugin.default ?? plugin)();
};
