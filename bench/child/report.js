// Preloaded into each measured process. What is put in `figures` goes to the parent on exit.
const fs = require('node:fs');

const figures = {};
process.on('exit', () => {
  fs.writeSync(3, JSON.stringify({ ...figures, megabytes: process.resourceUsage().maxRSS / 1024 }));
});

module.exports = { figures };
