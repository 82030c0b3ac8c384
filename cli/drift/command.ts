import { Option } from 'commander';
import { loadOwnFile } from '../../shared/libraries';
import type { Commands } from '../commands';
import { loadProject, type ProjectOptions } from '../project';
import type { DriftOptions } from '.';

export function addDrift(commands: Commands): void {
  commands
    .add('drift [files...]', 'show what has changed in the originals that other files cover')
    .option('--accept', 'record the originals as they are now')
    .addOption(new Option('--merge', 'merge their changes into the covering files').conflicts('accept'))
    .action(async (files: string[], options: ProjectOptions & DriftOptions) => {
      const { drift } = loadOwnFile<typeof import('.')>(`${__dirname}/index.js`);
      commands.exitWith(await drift(await loadProject(options), files, options));
    });
}
