import { defineVariants } from 'variant-loaders';

export default defineVariants({
  variants: {
    free: { variables: { PRO: false }, text: { SHOP_NAME: 'Shop' }, forbid: { files: ['src/pro/**'] } },
    pro: { variables: { PRO: true }, text: { SHOP_NAME: 'Shop Pro' } },
    acme: {
      extends: 'pro',
      text: { SHOP_NAME: "Acme's Store" },
      overlays: [{ from: 'src', to: 'brands/acme' }],
    },
  },
});
