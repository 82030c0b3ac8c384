import path from 'node:path';
import type { LoaderContext } from 'webpack';
import { standIns } from './standIns';

/** Gives a lodash file's stand-in, in the module format of the package that the query names. */
function standInLoader(this: LoaderContext<never>): string {
  const { imports, code } = standIns.get(path.basename(this.resourcePath, '.js'))!;
  const isEsm = this.query === '?lodash-es';
  const bindings = imports.map((file) => {
    const name = file.replace(/^_/, '');
    return isEsm ? `import ${name} from './${file}.js';` : `var ${name} = require('./${file}.js');`;
  });
  return [
    ...bindings,
    `var standIn = ${code};`,
    isEsm ? 'export default standIn;' : 'module.exports = standIn;',
    '',
  ].join('\n');
}

export = standInLoader;
