const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { transformSync } = require('esbuild');

const READERS = {
  fs: (file) => fs.readFileSync(file),
  'this.fs': (file, context) => context.fs.readFileSync(file),
  // A read by descriptor is seen, and not served.
  descriptor(file) {
    const descriptor = fs.openSync(file);
    try {
      return fs.readFileSync(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
  },
  unseen: (file) =>
    execFileSync(process.execPath, ['-e', 'fs.createReadStream(process.argv[1]).pipe(process.stdout)', file]),
};

/**
 * Puts the file in the place of each `INLINE('name')`, or with `again` reads its own file anew.
 * `through` names one of the ways to read. `scan` declares a folder's files and takes nothing.
 */
module.exports = function unknownLoader(source) {
  const { again, declares, through, strips, minifies, encodes, scan } = this.getOptions();
  const read = (file) => {
    if (declares) this.addDependency(file);
    return READERS[through ?? 'fs'](file, this);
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
