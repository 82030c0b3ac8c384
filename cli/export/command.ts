import { loadOwnFile } from '../../shared/libraries';
import type { Commands } from '../commands';
import { loadProject, type ProjectOptions } from '../project';
import type { ExportOptions } from '.';

export function addExport(commands: Commands): void {
  commands
    .add('export', "write a variant's source tree")
    .option('--variant <name>', 'default: the environment variable VARIANT')
    .requiredOption('--out <folder>', 'a new or empty folder; required')
    .option('--strict', 'write nothing if there is a warning')
    .option('--keep-lines', "leave empty lines where text was dropped, so that line numbers are the source's")
    .action(async (options: ProjectOptions & ExportOptions) => {
      const { exportVariant } = loadOwnFile<typeof import('.')>(`${__dirname}/index.js`);
      commands.exitWith(await exportVariant(await loadProject(options), options));
    });
}
