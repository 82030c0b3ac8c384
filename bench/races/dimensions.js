// 1,000 variants against 8: 4 tiers × 2 targets × 125 brands or one. Each brand has its own strings and overlay.
const fs = require('node:fs');
const path = require('node:path');
const { command } = require('../contestants');
const { KEYS, manyFiles, writeProject } = require('../corpus');
const { measure } = require('../measure');

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

const configOf = (brands) => ({
  include: 'src',
  base: { variables: { MINIMAL: false } },
  dimensions: {
    brand: Object.fromEntries(
      times(brands, (index) => [
        `b${index}`,
        {
          strings: Object.fromEntries(KEYS.map((key) => [key, `brand${index}`])),
          overlays: [{ from: 'src', to: `brands/b${index}` }],
          owns: [`brands/b${index}/**`],
        },
      ]),
    ),
    tier: Object.fromEntries(
      times(4, (TIER) => [`t${TIER}`, { variables: { TIER }, owns: TIER > 0 ? ['src/paid.js'] : [] }]),
    ),
    target: { web: { variables: { MOBILE: false } }, app: { variables: { MOBILE: true } } },
  },
});

function projectOf(root, brands) {
  const overlays = times(brands, (index) => [`../brands/b${index}/style.scss`, `a { z-index: ${index}; }\n`]);
  const project = writeProject(root, [...manyFiles(1), ...overlays]);
  fs.writeFileSync(path.join(root, 'variants.config.json'), JSON.stringify(configOf(brands)));
  return project;
}

const open = ({ root }) =>
  measure(root, require.resolve('../child/open'), 'variants.config.json', 'b0-t1-web');

module.exports = {
  rounds: 5,
  contestants({ folder }) {
    const [few, many] = [1, 125].map((brands) => projectOf(folder('dimensions'), brands));
    return {
      'check 8': () => command(few, 'check'),
      'check 1,000': () => command(many, 'check'),
      'cover of 1,000': () => command(many, 'list', '--cover'),
      'open one of 8': () => open(few),
      'open one of 1,000': () => open(many),
    };
  },
  comparisons: [
    ['ms', 'check 1,000', 'check 8', 5],
    ['megabytes', 'check 1,000', 'check 8'],
    ['ms', 'cover of 1,000', 'check 8'],
    ['ms', 'open one of 1,000', 'open one of 8', 1.1],
  ],
};
