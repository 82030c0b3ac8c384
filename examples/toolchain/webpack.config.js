import path from 'node:path';
import HtmlPlugin from 'html-webpack-plugin';
import { VariantPlugin } from 'variant-loaders';

export default {
  mode: 'production',
  entry: './src/main.js',
  output: { path: path.resolve(`dist/webpack/${process.env.VARIANT}`), clean: true },
  plugins: [new VariantPlugin(), new HtmlPlugin()],
};
