// All that the other hosts and the command use of the code that drives TypeScript. The editor plugin starts in editor/.
import path from 'node:path';
import { loadOwnFile } from '../../shared/libraries';

type Check = typeof import('./check');
type Compiler = typeof import('./compiler/compilerApi');
type Webpack = typeof import('./webpack');

export type { TypeChecker } from './check';
export type { TypeScript } from './compiler/compilerApi';

/** Each user needs one part, and would otherwise wait for all to load. */
const load = <Part>(file: string): Part => loadOwnFile(path.join(__dirname, file));

/** For `check --types`. */
export const openTypeChecker: Check['openTypeChecker'] = (...args) =>
  load<Check>('check').openTypeChecker(...args);

/** For a tool that takes a `typescript` module, and reads files and follows imports through it, as ts-jest does. */
export const withVariantFiles: Compiler['withVariantFiles'] = (...args) =>
  load<Compiler>('compiler/compilerApi').withVariantFiles(...args);

/** For ts-loader and the type-checking plugins of webpack and Rspack. */
export const serveToTypeScript: Webpack['serveToTypeScript'] = (...args) =>
  load<Webpack>('webpack').serveToTypeScript(...args);
