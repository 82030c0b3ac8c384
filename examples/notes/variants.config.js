const { defineVariants } = require('variant-loaders');

// The same editions as in webpack.config.js, described once.
module.exports = defineVariants({
  include: ['src/**', 'public/**'],
  base: {
    variables: { PRO: false },
    strings: { APP_NAME: 'Notes' },
    filename: {},
    sassAssets: { manifest: process.env.ASSET_MANIFEST ?? 'dist/assets/manifest.json' },
  },
  variants: {
    free: { forbid: { files: ['src/pro/**'], text: ['text/markdown'] } },
    pro: { variables: { PRO: true }, strings: { APP_NAME: 'Notes Pro' } },
    acme: {
      extends: 'pro',
      strings: { APP_NAME: 'Acme Memos' },
      overlays: [{ from: 'src', to: 'brands/acme' }],
    },
  },
});
