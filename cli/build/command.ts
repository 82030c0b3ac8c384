import { Option } from 'commander';
import { loadOwnFile } from '../../shared/libraries';
import { coverOption, shardOption } from '../chooseVariants';
import type { Commands } from '../commands';
import { loadProject, type ProjectOptions } from '../project';
import { addToEnv, type BuildOptions } from './options';

export function addBuild(commands: Commands): void {
  commands
    .add('build [variants...]', 'build the variants, all by default, with your webpack config')
    .option('--webpack-config <file>', 'default: webpack.config.js, .mjs, .cjs, .ts, .cts or .mts')
    .addOption(new Option('--mode <mode>', "webpack's mode").choices(['development', 'production', 'none']))
    .option('--env <name=value...>', 'for a config that is a function, as in webpack-cli', addToEnv)
    .option('--isolate', 'give each variant a process of its own, and share no work')
    .addOption(coverOption())
    .addOption(shardOption())
    .action(async (names: string[], options: ProjectOptions & BuildOptions) => {
      // Loaded late, as the other commands need none of it.
      const { build } = loadOwnFile<typeof import('.')>(`${__dirname}/index.js`);
      commands.exitWith(await build(await loadProject(options), names, options));
    });
}
