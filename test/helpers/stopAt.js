// For `node -r`. Stops the process at its nth change to the disk: STOP_AT=<n>:<SIGKILL, SIGTERM or ENOSPC>.
const fs = require('node:fs');

const [point, way] = process.env.STOP_AT.split(':');
let changes = 0;
let depth = 0;

for (const name of ['writeFile', 'copyFile', 'symlink', 'link', 'rename', 'mkdir', 'rmdir', 'rm', 'chmod']) {
  const original = fs[`${name}Sync`];
  fs[`${name}Sync`] = (...args) => {
    if (depth === 0 && ++changes === Number(point)) {
      // A write that is stopped has got half way.
      if (name === 'writeFile' && way !== 'SIGTERM') {
        depth++;
        original(args[0], args[1].slice(0, args[1].length / 2), args[2]);
        depth--;
      }
      if (way === 'ENOSPC') throw Object.assign(new Error('ENOSPC: no space left on device'), { code: way });
      process.kill(process.pid, way);
    }
    depth++;
    try {
      return original(...args);
    } finally {
      depth--;
    }
  };
}

process.on('exit', () => process.stderr.write(`changes: ${changes}\n`));
