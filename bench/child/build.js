// One webpack build, described by the JSON in the first argument.
const webpack = require('webpack');
const { configFor } = require('./setups');
const { timeLoader } = require('./timeLoader');

const task = JSON.parse(process.argv[2]);
const config = configFor(task);
const compiler = webpack(config);
if (task.timeLoaders) {
  for (const file of new Set(config.module.rules[0].use.map(({ loader }) => loader))) timeLoader(file);
}

compiler.run((error, stats) => {
  if (error || stats.hasErrors()) throw error ?? new Error(stats.toString('errors-only'));
  compiler.close(() => {});
});
