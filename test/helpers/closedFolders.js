// For `node -r`. Root may read anything, so a path in a folder called `closed` is opened as nobody.
const fs = require('node:fs');

const NOBODY = 65534;

if (process.geteuid?.() === 0) {
  for (const name of ['existsSync', 'lstatSync', 'openSync', 'readdirSync', 'readFileSync', 'statSync']) {
    const original = fs[name];
    fs[name] = (file, ...rest) => {
      if (process.geteuid() !== 0 || !/\/closed(?:\/|$)/.test(String(file))) return original(file, ...rest);
      process.seteuid(NOBODY);
      try {
        return original(file, ...rest);
      } finally {
        process.seteuid(0);
      }
    };
  }
}
