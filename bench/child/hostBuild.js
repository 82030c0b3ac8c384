// One cold production build with Vite, Rollup, esbuild or Rspack: node hostBuild.js <host> <contestant>
const { createRequire } = require('node:module');
const path = require('node:path');
const { pathToFileURL } = require('node:url');

const [host, contestant] = process.argv.slice(2);
const installed = createRequire(path.join(__dirname, '../../test/hosts/package.json'));

const ours = (config) => [
  host === 'rspack'
    ? new (require('variant-loaders').VariantPlugin)({ config, variant: 'v0' })
    : require(`variant-loaders/${host}`).variant({ config, variant: 'v0' }),
];

const ignore = () => {};

/** What the host's calls into JavaScript cost by themselves: one for each file, or on Rspack for each import. */
const EMPTY_HOOKS = {
  vite: { name: 'empty', load: ignore },
  rollup: { name: 'empty', load: ignore },
  esbuild: { name: 'empty', setup: ({ onLoad }) => onLoad({ filter: /./ }, ignore) },
  rspack: ({ hooks }) =>
    hooks.normalModuleFactory.tap('empty', (factory) => factory.hooks.resolve.tap('empty', ignore)),
};

const PLUGINS = {
  'no plugin': () => [],
  'an empty hook': () => [EMPTY_HOOKS[host]],
  'the peer': () => [require('../peer')(host)],
  variant: () => ours('variants.config.json'),
  'variant with an overlay': () => ours('overlay.json'),
};

const BUILDS = {
  async vite(plugins) {
    const { build } = await import(pathToFileURL(installed.resolve('vite')));
    await build({ plugins, logLevel: 'error' });
  },
  async rollup(plugins) {
    const bundle = await installed('rollup').rollup({ input: 'src/index.js', plugins, logLevel: 'silent' });
    await bundle.write({ dir: 'dist' });
  },
  esbuild: (plugins) =>
    installed('esbuild').build({
      entryPoints: ['src/index.js'],
      bundle: true,
      minify: true,
      outdir: 'dist',
      plugins,
    }),
  rspack(plugins) {
    const compiler = require('@rspack/core').rspack({ mode: 'production', plugins });
    compiler.run((error, stats) => {
      if (error || stats.hasErrors()) throw error ?? new Error(stats.toString('errors-only'));
      compiler.close(() => {});
    });
  },
};

BUILDS[host](PLUGINS[contestant]());
