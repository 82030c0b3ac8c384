// node --expose-gc watchAndCollect.js <bundler> <file>…
// Watches the project in the working directory, edits each file in turn, and prints which builds are still in memory.
const fs = require('node:fs');
const path = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');

const [bundler, ...files] = process.argv.slice(2);
const compiler = require(bundler)(require(path.resolve('bundler.config.js'))(require(bundler)));
const builds = [];
let onBuilt;
const nextBuild = () => new Promise((resolve) => (onBuilt = resolve));

compiler.hooks.thisCompilation.tap('test', (compilation) => void builds.push(new WeakRef(compilation)));
const watching = compiler.watch({}, (error, stats) => {
  if (error || stats.hasErrors()) throw error ?? new Error(stats.toString('errors-only'));
  onBuilt();
});

(async () => {
  await nextBuild();
  for (const file of files) {
    await sleep(100);
    fs.appendFileSync(file, `\n/* edit ${builds.length} */\n`);
    await nextBuild();
  }
  // A native bundler lets go of its objects only after a collection.
  for (let round = 0; round < 3; round++) {
    // On a busy machine, one edit can start several builds.
    do await sleep(50);
    while (watching.running);
    globalThis.gc();
  }
  console.log(JSON.stringify(builds.map((build) => build.deref() !== undefined)));
  watching.close(() => {});
})();
