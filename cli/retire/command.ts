import { loadOwnFile } from '../../shared/libraries';
import type { Commands } from '../commands';
import { loadProject, type ProjectOptions } from '../project';
import type { RetireOptions } from '.';

export function addRetire(commands: Commands): void {
  commands
    .add('retire <NAME=value>', 'take a finished flag out of the sources')
    .option('--dry-run', 'print the changes, and write nothing')
    .action(async (setting: string, options: ProjectOptions & RetireOptions) => {
      const { retire } = loadOwnFile<typeof import('.')>(`${__dirname}/index.js`);
      commands.exitWith(await retire(await loadProject(options), setting, options));
    });
}
