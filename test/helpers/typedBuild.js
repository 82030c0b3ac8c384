// A project for webpack builds that check types, whichever tool does it.
const { stripVTControlCharacters } = require('node:util');
const { VariantPlugin } = require('../..');
const { ifPro, tsconfig } = require('./typescript');

const config = {
  base: { variables: { PRO: false } },
  variants: {
    free: { forbid: { files: ['src/pro/**'] } },
    pro: { variables: { PRO: true } },
    acme: {
      extends: 'free',
      files: { 'src/limits.ts': 'envs/limits.ts' },
      overlays: [{ from: 'src', to: 'acme' }],
    },
  },
};

/** Each variant is free of errors, and the files as they are written are not. */
const files = (compilerOptions) => ({
  'tsconfig.json': tsconfig(compilerOptions),
  'src/plan.ts': `${ifPro("export type Name = 'PRO_NAME';", "export type Name = 'free';")}
export interface Plan {\n${ifPro('secretSeats: number;')}}`,
  'src/level.ts': `export const enum Level {\n${ifPro('SecretLevel,')}Basic }`,
  'src/barrel.ts': "export * from './level';",
  'src/limits.ts': 'export const enum Limit { Notes = 10 }',
  'envs/limits.ts': 'export const enum Limit { Notes = 20 }',
  'src/theme.ts': "export const enum Theme { Colour = 'red' }\nexport interface Logo { url: string }",
  'acme/theme.ts': `import type { Logo as Base } from '../src/theme';
export const enum Theme { Colour = 'blue' }
export interface Logo extends Base { alt?: string }`,
  'src/pro/key.ts': `import type { Plan } from '../plan';
export type Key = string;
/// #if !PRO
export const broken: Plan = null;
/// #endif`,
  'src/values.ts': `import { Level } from './barrel';
import { Limit } from './limits';
import { Theme } from './theme';
export const values = [Level.Basic, Limit.Notes, Theme.Colour];`,
  'src/index.ts': `import type { Name, Plan } from './plan';
export { values } from './values';
${ifPro("const name: Name = 'PRO_NAME', plan: Plan = { secretSeats: 9 };", "const name: Name = 'free', plan: Plan = {};")}
export const edition = [name, plan].length;`,
});

/** webpack's settings for a variant. `before` and `after` are other plugins. */
const settings = (variant, { options, before = [], after = [], variants = config, ...rest } = {}) => ({
  entry: './src/index.ts',
  resolve: { extensions: ['.ts', '.js'] },
  rules: [{ test: /\.ts$/, loader: 'ts-loader', options }],
  plugins: [...before, new VariantPlugin({ config: variants, variant }), ...after],
  ...rest,
});

/** Each error as `file:line TS1234`. */
const typeErrors = ({ stats: { compilation } }) =>
  compilation.errors.map(({ file, message }) => {
    const text = stripVTControlCharacters(`${file} ${message}`).replaceAll('\\', '/');
    return `${/(\w+\/\w+\.ts)[(:](\d+)/.exec(text)?.slice(1).join(':')} ${/TS\d+/.exec(text) ?? text}`;
  });

module.exports = { config, files, settings, typeErrors };
