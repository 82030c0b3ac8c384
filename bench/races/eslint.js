const fs = require('node:fs');
const path = require('node:path');
const { measure } = require('../measure');
const { writeTypedProject } = require('../typedCorpus');

const eslint = path.join(path.dirname(require.resolve('eslint/package.json')), 'bin/eslint.js');
const load = (request) => `require(${JSON.stringify(require.resolve(request))})`;

/** typescript-eslint's recommended rules, with or without those that need types. */
const configText = (hasTypes, hasVariants) => `module.exports = [
  ...${load('typescript-eslint')}.configs.${hasTypes ? 'recommendedTypeChecked' : 'recommended'},
  { rules: { '@typescript-eslint/require-await': 'off' } },
  { languageOptions: { parserOptions: { projectService: ${hasTypes}, tsconfigRootDir: __dirname } } },
  ${hasVariants ? `...${load('../../dist/hosts/eslint')}.variant(),` : ''}
];`;

module.exports = {
  rounds: 3,
  contestants: ({ folder }) => {
    const { root } = writeTypedProject(folder('eslint'));
    // Half of the variants forbid a folder, so that every import is followed.
    const configFile = path.join(root, 'variants.config.json');
    const config = JSON.parse(fs.readFileSync(configFile, 'utf8'));
    for (const variant of Object.values(config.variants))
      if (!variant.variables.PRO) variant.forbid = { files: ['src/pro/**'] };
    fs.writeFileSync(configFile, JSON.stringify(config));
    const lint = (hasTypes, hasVariants) => {
      const name = `eslint.config.${hasTypes}-${hasVariants}.cjs`;
      fs.writeFileSync(path.join(root, name), configText(hasTypes, hasVariants));
      return () => measure(root, eslint, '--config', name, 'src');
    };
    return {
      'one plain lint': lint(false, false),
      'linting eight': lint(false, true),
      'one plain lint with types': lint(true, false),
      'linting eight with types': lint(true, true),
    };
  },
  comparisons: [
    ['ms', 'linting eight', 'one plain lint', 1.3],
    ['ms', 'linting eight with types', 'one plain lint with types', 1.3],
  ],
};
