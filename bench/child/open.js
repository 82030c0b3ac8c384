const [config, variant] = process.argv.slice(2);
require('variant-loaders').openVariant({ config, variant }).read('src/index.js');
