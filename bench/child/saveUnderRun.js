// Is the command of `run`. Saves a source again and again, and prints how long each save takes to reach the tree.
const fs = require('node:fs');
const path = require('node:path');
const { setTimeout } = require('node:timers/promises');
const { summarise } = require('../measure');

const [root, name, result] = process.argv.slice(2);
const source = path.join(root, name);

async function save(text) {
  const start = performance.now();
  fs.writeFileSync(source, text);
  while (fs.readFileSync(name, 'utf8') !== text) await setTimeout(1);
  return performance.now() - start;
}

async function main() {
  // The first waits for the watcher to start.
  await save(`// ${Date.now()}\n`);
  await setTimeout(3000);
  const times = [];
  for (let count = 0; count < 15; count++) {
    times.push(await save(`// ${count}\n`));
    await setTimeout(200);
  }
  fs.writeFileSync(result, String(summarise(times).median));
}

main();
