import path from 'node:path';
import type { LoaderContext } from 'webpack';
import { standInCode } from './standInCode';

/** Gives a lodash file's stand-in, for the package that the query names. */
function standInLoader(this: LoaderContext<never>): string {
  return standInCode(
    path.basename(this.resourcePath, '.js'),
    this.query === '?lodash-es' ? 'lodash-es' : 'lodash',
  );
}

export = standInLoader;
