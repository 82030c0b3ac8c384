import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { messageOf, VariantError } from '../../../shared/errors';
import { displayPath } from '../../../shared/files/paths';
import type { TypeScript } from '../compiler/compilerApi';
import type { CreateChecker } from './checker';
import type { NativeTypeScript } from './nativeApi';
import { nativeChecker } from './nativeChecker';
import { programChecker } from './programChecker';

const INSTALL = 'Run npm install --save-dev typescript';

/** The TypeScript that the project of `tsconfig` has installed, never one that came with another package. */
export async function loadChecker(tsconfig: string): Promise<CreateChecker> {
  const require = createRequire(tsconfig);
  const find = (request: string): string | undefined => {
    try {
      return require.resolve(request);
    } catch {
      return undefined;
    }
  };
  const main = find('typescript');
  if (main === undefined) {
    const folder = displayPath(path.dirname(tsconfig));
    throw new VariantError(
      `--types needs TypeScript, which is not installed in ${folder === '.' ? 'this folder' : folder}. ${INSTALL}.`,
    );
  }
  const ts = require(main) as Partial<TypeScript>;
  if (ts.createProgram && parseInt(ts.version!) >= 5) return programChecker(ts as TypeScript);

  const [api, files] = [find('typescript/sync'), find('typescript/fs')];
  if (!api || !files)
    throw new VariantError(
      `--types needs TypeScript 5, 6, or 7.1 or later, not ${ts.version}. ${INSTALL}@latest.`,
    );
  const { API } = (await import(pathToFileURL(api).href)) as NativeTypeScript;
  const { serverFS } = (await import(pathToFileURL(files).href)) as { serverFS: { useOS: symbol } };
  try {
    new API({ cwd: path.dirname(tsconfig) }).close();
  } catch (error) {
    throw new VariantError(`TypeScript ${ts.version} does not start: ${messageOf(error)} Install it again.`);
  }
  return nativeChecker({ API, useOS: serverFS.useOS });
}
