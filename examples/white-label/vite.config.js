// No plugin: `variant-loaders run` gives Vite a folder that holds only the variant.
export default {
  builder: {},
  environments: {
    client: { build: { outDir: 'dist/public', sourcemap: true, modulePreload: false } },
    ssr: {
      build: {
        outDir: 'dist/server',
        copyPublicDir: false,
        rolldownOptions: { input: 'server/index.js' },
      },
    },
  },
};
