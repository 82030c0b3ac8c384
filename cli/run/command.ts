import { InvalidArgumentError, type Command } from 'commander';
import { VariantError } from '../../shared/errors';
import { loadOwnFile } from '../../shared/libraries';
import { coverOption, shardOption } from '../chooseVariants';
import type { Commands } from '../commands';
import { loadProject, type ProjectOptions } from '../project';
import type { RunOptions } from '.';

export function addRun(commands: Commands): void {
  commands
    .add('run [variants...]', 'run any command in a folder that holds only the variant')
    .usage('[options] [variants...] -- <command> [arguments...]')
    .option('--all', 'every variant; default: the environment variable VARIANT, else defaultVariant')
    .option('--jobs <n>', 'how many run at once', parseJobs, 1)
    .addOption(coverOption())
    .addOption(shardOption())
    .option(
      '--collect <folder>',
      "after success, copy that folder of the variant's tree to <folder>/<variant>",
    )
    .action(async (operands: string[], options: ProjectOptions & RunOptions, self: Command) => {
      // commander drops the `--` from the operands.
      const { rawArgs } = self.parent as Command & { rawArgs: string[] };
      const command = rawArgs.includes('--') ? rawArgs.slice(rawArgs.indexOf('--') + 1) : [];
      if (!command[0])
        throw new VariantError('Name a command after --, as in: variant-loaders run free -- npm run build');
      const { run } = loadOwnFile<typeof import('.')>(`${__dirname}/index.js`);
      commands.exitWith(
        await run(await loadProject(options), operands.slice(0, -command.length), command, options),
      );
    });
}

function parseJobs(argument: string): number {
  if (/^[1-9]\d*$/.test(argument)) return Number(argument);
  throw new InvalidArgumentError('Write a whole number from 1.');
}
