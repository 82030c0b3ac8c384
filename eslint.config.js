const js = require('@eslint/js');
const { defineConfig } = require('eslint/config');
const globals = require('globals');
const typescript = require('typescript-eslint');
const noImportCircles = require('./scripts/noImportCircles');

const layers = ['shared', 'loaders', 'variants', 'plugins', 'hosts', 'cli'];
const loaders = ['file-replace', 'ifdef', 'string-replace', 'filename-injector', 'sass-asset-map', 'merge'];

const above = (layer) => layers.slice(layers.indexOf(layer) + 1);

/** Imports point one way, and webpack is an optional peer: only its types may be imported. */
const forbidImports = (folder, folders) => ({
  files: [`${folder}/**/*.ts`],
  rules: {
    '@typescript-eslint/no-restricted-imports': [
      'error',
      {
        patterns: [
          {
            regex: '^webpack(/|$)',
            allowTypeImports: folder !== 'variants',
            message: 'Use compiler.webpack. variants/ knows no bundler.',
          },
          { regex: '^(\\.\\./)+index$', message: 'Import the module itself, not the root.' },
          ...(folder === 'variants'
            ? [{ regex: '/shared/bundler/(cache|internals)/', message: 'variants/ knows no bundler.' }]
            : []),
          ...(['hosts', 'cli'].includes(folder)
            ? [{ regex: '^(\\.\\./)+variants/', message: 'Import it from the index of variants/.' }]
            : []),
          ...folders.map((name) => ({
            regex: `^(\\.\\./)+(loaders/)?${name}(/|$)`,
            message:
              'Imports point one way: cli, hosts, plugins, variants, loaders, shared. No loader imports another.',
          })),
        ],
      },
    ],
  },
});

const WRITING = `/^(${[
  'appendFile|writeFile|writev?|createWriteStream|copyFile|cp|rename|mkdir|mkdtemp|rm|rmdir|unlink|(sym)?link',
  'f?truncate|[fl]?(chmod|chown|utimes)',
].join('|')})(Sync)?$/`;
const FROM_FS = 'ImportDeclaration[source.value=/^(node:|graceful-)?fs(.promises)?$/]';

/** So that no other file can replace or delete what is the user's. */
const oneWayToWrite = {
  files: layers.map((layer) => `${layer}/**/*.ts`),
  ignores: ['shared/write/**'],
  rules: {
    'no-restricted-syntax': [
      'error',
      ...[
        `${FROM_FS} > ImportSpecifier[imported.name=${WRITING}]`,
        `MemberExpression[object.name=/^(fs|nodeFs|promises)$/][property.name=${WRITING}]`,
        `MemberExpression[object.property.name='promises'][property.name=${WRITING}]`,
        `VariableDeclarator[init.name=/^(fs|nodeFs)$/] Property[key.name=${WRITING}]`,
        "CallExpression[callee.object.name=/^(fs|nodeFs)$/][callee.property.name=/^open(Sync)?$/][arguments.1][arguments.1.value!='r']",
      ].map((selector) => ({ selector, message: 'Write and delete through shared/write.' })),
      {
        selector: `${FROM_FS} > :matches(ImportDefaultSpecifier, ImportNamespaceSpecifier)[local.name!=/^(fs|nodeFs)$/]`,
        message: 'Name it fs or nodeFs, so that a write is noticed.',
      },
    ],
  },
};

module.exports = defineConfig(
  { ignores: ['**/dist/', 'fixtures/'] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: { eqeqeq: 'error', 'no-eval': 'error', 'no-new-func': 'error' },
  },
  { files: ['**/*.js'], languageOptions: { sourceType: 'commonjs' } },
  {
    files: ['**/*.ts'],
    ignores: ['examples/'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { project: { rules: { 'no-import-circles': noImportCircles } } },
    rules: {
      'project/no-import-circles': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      // A loader is `export =`, so a namespace is the only way to export types beside it.
      '@typescript-eslint/no-namespace': ['error', { allowDeclarations: true }],
      '@typescript-eslint/consistent-type-imports': ['error', { disallowTypeAnnotations: false }],
    },
  },
  {
    files: ['examples/**/*.ts'],
    extends: [typescript.configs.recommended, typescript.configs.disableTypeChecked],
  },
  {
    files: ['examples/{toolchain,white-label}/**/*.js'],
    languageOptions: { sourceType: 'module', globals: globals.browser },
  },
  { files: ['examples/**/public/*.js'], languageOptions: { globals: globals.serviceworker } },
  oneWayToWrite,
  ...layers.map((layer) => forbidImports(layer, above(layer))),
  ...loaders.map((name) =>
    forbidImports(`loaders/${name}`, [...above('loaders'), ...loaders.filter((other) => other !== name)]),
  ),
);
