const path = require('node:path');
const { KEYS, STRINGS, variablesOf } = require('../corpus');

const own = (name) => require.resolve(`variant-loaders/${name}`);
const doNothing = require.resolve('./doNothing');

const FORMS = [
  (search) => ({ search }),
  (search) => ({ search, flags: 'g' }),
  (key) => ({ search: new RegExp(`\\b${key}\\b`, 'g') }),
];
const twentyRules = {
  multiple: KEYS.map((key, index) => ({ ...FORMS[index % 3](key), replace: `text ${index}` })),
};

const chain = (variant) => [
  { loader: own('sass-asset-map'), options: { assets: { 'a.png': '/a.1.png' } } },
  { loader: own('filename-injector') },
  { loader: own('string-replace'), options: { values: STRINGS } },
  { loader: own('ifdef'), options: { variables: variablesOf(variant) } },
  { loader: own('file-replace'), options: { replacement: '[path][name].pro.[ext]' } },
];

/** The `pre` loaders of each contestant. */
const LOADERS = {
  nothing: () => [{ loader: doNothing }],
  'ifdef-loader': (variant) => [{ loader: require.resolve('ifdef-loader'), options: variablesOf(variant) }],
  ifdef: (variant) => [{ loader: own('ifdef'), options: { variables: variablesOf(variant) } }],
  'string-replace-loader': () => [{ loader: require.resolve('string-replace-loader'), options: twentyRules }],
  'string-replace': () => [{ loader: own('string-replace'), options: twentyRules }],
  'five that do nothing': (variant) => chain(variant).map((entry) => ({ ...entry, loader: doNothing })),
  'all five': chain,
  'the two older loaders': (variant) => [
    {
      loader: require.resolve('string-replace-loader'),
      options: { multiple: KEYS.map((search) => ({ search, replace: STRINGS[search], flags: 'g' })) },
    },
    ...LOADERS['ifdef-loader'](variant),
  ],
  'the same by rule': (variant) => [
    { loader: own('string-replace'), options: { values: STRINGS } },
    ...LOADERS.ifdef(variant),
  ],
  'no loader': () => [],
  VariantPlugin: () => [],
};

/** Sixteen chunks that are the same in all variants. The modules that differ stay in the main one. */
const SPLIT = {
  chunks: 'all',
  cacheGroups: {
    same: {
      test: (module) =>
        /copy\d/.test(module.resource) && !module.originalSource().source().includes('exports.tier'),
      name: (module) =>
        `part${Buffer.from(path.basename(module.resource)).reduce((sum, byte) => sum + byte, 0) % 16}`,
      enforce: true,
    },
  },
};

function configFor({ root, contestant, variant = 0, config = 'variants.config.json', ...task }) {
  const { maps, babel, cache, production } = task;
  const plugins = [];
  if (contestant === 'VariantPlugin') {
    const { VariantPlugin } = require('variant-loaders');
    plugins.push(new VariantPlugin({ config, variant: `v${variant}` }));
  }
  const transpile = {
    test: /\.js$/,
    loader: require.resolve('babel-loader'),
    options: { presets: [require.resolve('@babel/preset-env')], sourceType: 'script', compact: false },
  };
  return {
    mode: production ? 'production' : 'development',
    context: root,
    output: { path: path.join(root, 'dist', `${contestant} ${config} ${variant}`), clean: true },
    optimization: production ? { splitChunks: SPLIT } : {},
    target: 'node',
    devtool: maps ? 'source-map' : false,
    cache: cache ? { type: 'filesystem', cacheDirectory: path.join(root, 'cache'), name: cache } : false,
    plugins,
    module: {
      rules: [
        { enforce: 'pre', use: LOADERS[contestant](variant) },
        // Compiling it would add the same time to both sides.
        { test: /\.scss$/, type: 'asset/source' },
        ...(babel ? [transpile] : []),
      ],
    },
  };
}

module.exports = { configFor };
