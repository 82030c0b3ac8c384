const { spawnSync } = require('node:child_process');

/** Runs Node afresh. Gives the wall time and the figures that the process reports. */
function measure(cwd, ...args) {
  const start = performance.now();
  const { status, output } = spawnSync(process.execPath, ['-r', require.resolve('./child/report'), ...args], {
    cwd,
    encoding: 'utf8',
    maxBuffer: Infinity,
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
  });
  const ms = performance.now() - start;
  if (status !== 0) throw new Error(`${args.join(' ')} failed:\n${output[1]}${output[2]}`);
  return { ms, ...JSON.parse(output[3]) };
}

/** The figures of processes that ran one after another. */
function inTurn(results) {
  const sum = (figure) => results.reduce((total, result) => total + result[figure], 0);
  const megabytes = Math.max(...results.map((result) => result.megabytes));
  return { ms: sum('ms'), cpuMs: sum('cpuMs'), megabytes };
}

/** Runs each contestant once a round, and starts each round with another. Gives their results by name. */
function interleave(contestants, rounds) {
  const names = Object.keys(contestants);
  const results = Object.fromEntries(names.map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const index of names.keys()) {
      const name = names[(index + round) % names.length];
      results[name].push(contestants[name]());
    }
  }
  return results;
}

function summarise(values) {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return {
    median: (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2,
    low: sorted[0],
    high: sorted.at(-1),
  };
}

module.exports = { interleave, inTurn, measure, summarise };
