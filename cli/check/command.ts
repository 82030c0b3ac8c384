import { loadOwnFile } from '../../shared/libraries';
import { coverOption } from '../chooseVariants';
import type { Commands } from '../commands';
import { loadProject, type ProjectOptions } from '../project';
import type { CheckOptions } from '.';

export function addCheck(commands: Commands): void {
  commands
    .add('check', 'report mistakes in all variants')
    .option('--json', 'print the result as JSON')
    .option('--strict', 'count warnings as findings')
    .addOption(coverOption())
    .option('--types [tsconfig]', "also type-check each variant, with the project's own TypeScript")
    .action(async (options: ProjectOptions & CheckOptions) => {
      const { check } = loadOwnFile<typeof import('.')>(`${__dirname}/index.js`);
      commands.exitWith(await check(await loadProject(options), options));
    });
}
