import path from 'node:path';
import { Command, CommanderError } from 'commander';
import { VariantError } from '../shared/errors';
import { loadOwnFile } from '../shared/libraries';
import { check, type CheckOptions } from './check';
import { EXIT, type ExitCode } from './exitCodes';
import { exportVariant, type ExportOptions } from './export';
import { loadProject, type ProjectOptions } from './project';
import { show, type ShowOptions } from './show';
import { coloursFor } from './terminal';

export async function run(argv: string[]): Promise<ExitCode> {
  let exitCode: ExitCode = EXIT.ok;
  const { version } = loadOwnFile<{ version: string }>(path.join(__dirname, '../../package.json'));
  const program = new Command('variant-loaders')
    .description('Check, show and export the variants of a source tree without building them.')
    .version(version, '-v, --version')
    .showHelpAfterError('Run it with --help to see the options.')
    .addHelpText('after', '\nExit codes: 0 for success, 1 for findings, 2 for a usage error.')
    .exitOverride();
  const command = (usage: string, description: string): Command =>
    program
      .command(usage)
      .description(description)
      .option('-c, --config <file>', 'default: variants.config.js, .cjs, .mjs, .ts, .mts or .json')
      .option('--context <folder>', "where the config's paths start; default: its folder");

  command('check', 'report mistakes in all variants')
    .option('--json', 'print the result as JSON')
    .option('--strict', 'count warnings as findings')
    .action(async (options: ProjectOptions & CheckOptions) => {
      exitCode = check(await loadProject(options), options);
    });
  command('show <file>', 'print a file as a variant sees it')
    .option('--variant <name>', 'default: the environment variable VARIANT')
    .option('--diff <other>', 'print what another variant changes')
    .action(async (file: string, options: ProjectOptions & ShowOptions) => {
      exitCode = await show(await loadProject(options), file, options);
    });
  command('export', "write a variant's source tree")
    .option('--variant <name>', 'default: the environment variable VARIANT')
    .requiredOption('--out <folder>', 'a new or empty folder; required')
    .option('--strict', 'write nothing if there is a warning')
    .action(async (options: ProjectOptions & ExportOptions) => {
      exitCode = await exportVariant(await loadProject(options), options);
    });

  try {
    await program.parseAsync(argv);
    return exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.ok : EXIT.usage;
    // Mistakes in source files are findings, so what arrives here is about the arguments or the config.
    const isExpected = error instanceof VariantError || (error instanceof Error && 'syscall' in error);
    console.error(coloursFor(process.stderr).red('error:'), isExpected ? error.message : error);
    return EXIT.usage;
  }
}
