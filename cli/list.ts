import { chooseVariants, coverOption, type ChoiceOptions } from './chooseVariants';
import type { Commands } from './commands';
import { loadProject, type ProjectOptions } from './project';

export function addList(commands: Commands): void {
  commands
    .add('list', "print the variants' names")
    .option('--json', 'as an array, for a CI matrix')
    .addOption(coverOption())
    .action(async (options: ProjectOptions & ChoiceOptions & { json?: boolean }) => {
      const names = chooseVariants(await loadProject(options), [], options);
      console.log(options.json ? JSON.stringify(names) : names.join('\n'));
    });
}
