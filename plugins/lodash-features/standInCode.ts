import type { LodashFile } from './lodashFile';
import { PLUGIN, standIns } from './standIns';

/** The source of a lodash file's stand-in, in the package's module format. */
export function standInCode(name: string, packageName: LodashFile['packageName'], plugin = PLUGIN): string {
  const { imports, code } = standIns.get(name)!;
  const isEsm = packageName === 'lodash-es';
  const bindings = imports.map((file) => {
    const local = file.replace(/^_/, '');
    return isEsm ? `import ${local} from './${file}.js';` : `var ${local} = require('./${file}.js');`;
  });
  return [
    ...bindings,
    `var standIn = ${code.replaceAll(PLUGIN, plugin)};`,
    isEsm ? 'export default standIn;' : 'module.exports = standIn;',
    '',
  ].join('\n');
}
