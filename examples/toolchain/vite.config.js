// Vitest reads this file too.
import { variant } from 'variant-loaders/vite';

export default {
  plugins: [variant()],
  build: { outDir: `dist/vite/${process.env.VARIANT}` },
};
