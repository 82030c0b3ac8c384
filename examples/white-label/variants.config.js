import { defineVariants } from 'variant-loaders';

const brand = (id, APP_NAME) => ({
  overlays: [{ from: 'src', to: `brands/${id}` }],
  owns: [`brands/${id}/**`],
  text: { APP_NAME },
});

export default defineVariants({
  dimensions: {
    brand: {
      acme: brand('acme', 'Acme Memos'),
      birch: brand('birch', 'Birch Book'),
      coral: brand('coral', 'Coral Pad'),
    },
    edition: {
      free: { forbid: { text: ['sync.example.com'] } },
      pro: { owns: ['src/pro/**', 'brands/*/pro/**'] },
    },
    target: { web: { suffixes: ['.web'] }, desktop: { suffixes: ['.desktop'] } },
  },
  combinations: [{ when: { brand: 'acme', edition: 'pro' }, text: { APP_NAME: 'Acme Memos Plus' } }],
  defaultVariant: 'acme-pro-web',
  base: { merge: ['src/locales/*.json', { files: 'public/manifest.json', append: ['permissions'] }] },
});
