// One cold production build with Vite, Rollup or esbuild: node hostBuild.js <host> <contestant>
const fs = require('node:fs');
const { createRequire } = require('node:module');
const path = require('node:path');
const { pathToFileURL } = require('node:url');

const [host, contestant] = process.argv.slice(2);
const installed = createRequire(path.join(__dirname, '../../test/hosts/package.json'));

const read = (file) => fs.readFileSync(file, 'utf8');
const reader = {
  name: 'reader',
  ...(host === 'esbuild'
    ? { setup: (build) => build.onLoad({ filter: /\.js$/ }, (file) => ({ contents: read(file.path) })) }
    : { load: (id) => (id.endsWith('.js') && path.isAbsolute(id) ? read(id) : null) }),
};
const ours = (config) => [require(`variant-loaders/${host}`).variant({ config, variant: 'v0' })];

const PLUGINS = {
  'no plugin': () => [],
  'a plugin that only reads': () => [reader],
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
};

BUILDS[host](PLUGINS[contestant]());
