// Loaders and plugins that open source files for themselves, as tools that we have never heard of do.
const fs = require('node:fs');
const path = require('node:path');

const unknownLoader = (options) => ({ loader: require.resolve('./unknownLoader'), options });

/** Adds `file` to the output as `name`, read with Node's own `fs`. */
const copyingPlugin = (file, name = path.basename(file), change = (bytes) => bytes) => ({
  apply(compiler) {
    compiler.hooks.thisCompilation.tap('copying', (compilation) => {
      compilation.hooks.processAssets.tap('copying', () => {
        const content = change(fs.readFileSync(path.join(compiler.context, file)));
        compilation.emitAsset(name, new compiler.webpack.sources.RawSource(content));
      });
    });
  },
});

const block = (body, open = '/// ', close = '') => `${open}#if PRO${close}\n${body}\n${open}#endif${close}\n`;
const cssBlock = (body) => block(body, '/* ', ' */');
const htmlBlock = (body) => block(body, '<!-- ', ' -->');

module.exports = { block, copyingPlugin, cssBlock, htmlBlock, unknownLoader };
