// Preloaded into each measured process. What is put in `figures` goes to the parent on exit.
const fs = require('node:fs');
const { isMainThread } = require('node:worker_threads');

const figures = {};

// Threads and forked processes inherit the preload.
if (isMainThread && !process.send) {
  process.on('exit', () => {
    const { maxRSS, userCPUTime, systemCPUTime } = process.resourceUsage();
    const usage = { megabytes: maxRSS / 1024, cpuMs: (userCPUTime + systemCPUTime) / 1000 };
    fs.writeSync(3, JSON.stringify({ ...usage, ...figures }));
  });
}

module.exports = { figures };
