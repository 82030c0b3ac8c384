import path from 'node:path';
import { Command, CommanderError } from 'commander';
import { loadOwnFile } from '../shared/libraries';
import { addBuild } from './build/command';
import { addCheck } from './check/command';
import type { Commands } from './commands';
import { addDrift } from './drift/command';
import { EXIT } from './exitCodes';
import { addExport } from './export/command';
import { addList } from './list';
import { addRetire } from './retire/command';
import { addRun } from './run/command';
import { addShow } from './show';
import { printError } from './terminal';

export async function run(argv: string[]): Promise<number> {
  let exitCode: number = EXIT.ok;
  const { version } = loadOwnFile<{ version: string }>(path.join(__dirname, '../../package.json'));
  const program = new Command('variant-loaders')
    .description('Run, build, check, show and export the variants of a source tree.')
    .version(version, '-v, --version')
    .showHelpAfterError('Run it with --help to see the options.')
    .addHelpText(
      'after',
      "\nExit codes: 0 for success, 1 for findings or a failed build, 2 for a usage error. run gives its command's.",
    )
    .exitOverride();
  const commands: Commands = {
    add: (usage, description) =>
      program
        .command(usage)
        .description(description)
        .option('-c, --config <file>', 'default: variants.config.js, .cjs, .mjs, .ts, .mts or .json')
        .option('--context <folder>', "where the config's paths start; default: its folder"),
    exitWith: (code) => (exitCode = code),
  };
  for (const add of [addRun, addBuild, addCheck, addShow, addExport, addList, addDrift, addRetire])
    add(commands);

  try {
    await program.parseAsync(argv);
    return exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.ok : EXIT.usage;
    // Mistakes in source files are findings, so what arrives here is about the arguments or the config.
    printError(error);
    return EXIT.usage;
  }
}
