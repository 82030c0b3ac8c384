import type { Commands } from './commands';
import { loadProject, type ProjectOptions } from './project';

export function addList(commands: Commands): void {
  commands
    .add('list', "print the variants' names")
    .option('--json', 'as an array, for a CI matrix')
    .action(async (options: ProjectOptions & { json?: boolean }) => {
      const names = (await loadProject(options)).views.map(({ name }) => name);
      console.log(options.json ? JSON.stringify(names) : names.join('\n'));
    });
}
