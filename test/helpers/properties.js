const fc = require('fast-check');

/** Checks a property on a fixed sequence of inputs. Set PROPERTY_SEED and PROPERTY_RUNS to explore others. */
async function forAll(t, arbitrary, numRuns, check) {
  const settings = {
    seed: Number(process.env.PROPERTY_SEED ?? 20261221),
    numRuns: numRuns * Number(process.env.PROPERTY_RUNS ?? 1),
    includeErrorInReport: true,
  };
  const property = fc.asyncProperty(arbitrary, async (value) => void (await check(value)));
  await t.notThrowsAsync(fc.assert(property, settings));
}

module.exports = { forAll };
