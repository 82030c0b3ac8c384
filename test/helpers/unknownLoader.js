const fs = require('node:fs');
const path = require('node:path');
const { transformSync } = require('esbuild');

/**
 * Puts the file in the place of each `INLINE('name')`, or with `again` reads its own file anew.
 * `through: 'this.fs'` reads as webpack advises. `scan` declares a folder's files and takes nothing.
 */
module.exports = function unknownLoader(source) {
  const { again, declares, through, strips, minifies, encodes, scan } = this.getOptions();
  const read = (file) => {
    if (declares) this.addDependency(file);
    return (through === 'this.fs' ? this.fs : fs).readFileSync(file);
  };
  if (scan) {
    const folder = path.join(this.rootContext, scan);
    for (const name of fs.readdirSync(folder, { recursive: true }))
      this.addDependency(path.join(folder, name));
  }
  const whole = (again ? read(this.resourcePath).toString() : source).replace(
    /INLINE\('(.*?)'\)/g,
    (_, name) => {
      const bytes = read(path.join(this.context, name));
      if (encodes) return JSON.stringify(bytes.toString('base64'));
      return name.endsWith('.js') ? `(() => {\n${bytes}\n})()` : JSON.stringify(bytes.toString());
    },
  );
  return strips || minifies ? transformSync(whole, { minify: minifies, minifyWhitespace: true }).code : whole;
};
