// A loader that ignores the text that it is given, and reads its file again.
const fs = require('node:fs');
const babel = require('@babel/core');
const { transformSync } = require('esbuild');
const gracefulFs = require('graceful-fs');

// Taken before any build starts, it stands for a reader in native code or in another process.
const { readFileSync: readUnseen } = fs;

const babelOptions = { presets: ['@babel/preset-env'], sourceType: 'script', comments: false, compact: true };

const TOOLS = {
  strip: (text) => transformSync(text, { minifyWhitespace: true }).code,
  compile: (text) => babel.transformSync(text, { ...babelOptions, cwd: __dirname, configFile: false }).code,
  minify: (text) => transformSync(text, { minify: true }).code,
};

/** By file, what the loader last made of it. */
const results = new Map();

function rereadingLoader() {
  const { reads, tool } = this.getOptions();
  const read = { fs: fs.readFileSync, 'graceful-fs': gracefulFs.readFileSync }[reads] ?? readUnseen;
  if (reads === 'unseen but declared') this.addDependency(this.resourcePath);
  results.set(this.resourcePath, TOOLS[tool](read(this.resourcePath, 'utf8')));
  return results.get(this.resourcePath);
}

module.exports = Object.assign(rereadingLoader, { results, TOOLS });
