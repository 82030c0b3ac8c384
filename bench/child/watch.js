// Watch mode, described by the JSON in the first argument: a first build, and then one edit after another.
const fs = require('node:fs');
const path = require('node:path');
const webpack = require('webpack');
const { summarise } = require('../measure');
const { figures } = require('./report');
const { configFor } = require('./setups');

const WARM_UPS = 2;
const EDITS = 7;
/** Longer than webpack distrusts a new file, or the watcher takes to start. */
const PAUSE_MS = 500;

const task = JSON.parse(process.argv[2]);
const file = path.join(task.root, 'src/copy0/lodash/add.js');
const text = fs.readFileSync(file, 'utf8');
const { mtime } = fs.statSync(file);
const compiler = webpack({ ...configFor(task), cache: true });
const times = [];
let [start, edits, timer] = [0, 0];

compiler.hooks.watchRun.tap({ name: 'bench', stage: -Infinity }, () => void (start = performance.now()));

const watching = compiler.watch({}, (error, stats) => {
  if (error || stats.hasErrors()) throw error ?? new Error(stats.toString('errors-only'));
  if (edits > times.length) times.push(performance.now() - start);
  clearTimeout(timer);
  timer = setTimeout(edits < WARM_UPS + EDITS ? edit : finish, PAUSE_MS);
});

function edit() {
  fs.writeFileSync(file, `${text}\nexports.edit = ${++edits};\n`);
}

function finish() {
  figures.rebuildMs = summarise(times.slice(WARM_UPS)).median;
  watching.close(() => {
    fs.writeFileSync(file, text);
    fs.utimesSync(file, mtime, mtime);
  });
}
