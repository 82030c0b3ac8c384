import path from 'node:path';
import { invalidOptions } from '../../shared/options/validateOptions';
import { escapeRegExp } from '../../shared/text/escape';
import { readChoice, type VariantOptions } from '../../variants';
import { folderOfCaller } from '../folderOfCaller';
import { withRootDir } from './modules';
import { createOpener } from './open';
import { readProjects } from './projects';
import type { Config } from './types';
import { wrapProject } from './wrapProject';

export type { VariantOptions };

/**
 * Runs the tests as one variant of a `variants.config.js`.
 * The result is a promise if `projects` names other config files; Jest takes that too.
 */
export function withVariant<Given extends object>(
  jestConfig: () => Given | Promise<Given>,
  options?: VariantOptions,
): () => Promise<Given>;
export function withVariant<Given extends object>(jestConfig?: Given, options?: VariantOptions): Given;
export function withVariant(jestConfig: object = {}, options?: VariantOptions): object {
  const choice = readChoice(options);
  if (choice.report !== undefined)
    throw invalidOptions('variant', 'report describes a build, which Jest cannot make. Leave it out here.');
  if (typeof jestConfig !== 'function' && (typeof jestConfig !== 'object' || jestConfig === null))
    throw invalidOptions(
      'variant',
      "withVariant takes Jest's config first: an object, or a function that gives one.",
    );
  const folder = folderOfCaller(configName());
  const wrap = (config: Config): Config | Promise<Config> => wrapConfig(config, choice, folder);
  if (typeof jestConfig === 'function')
    return async () => wrap(await (jestConfig as () => Promise<Config>)());
  return jestConfig instanceof Promise ? jestConfig.then(wrap) : wrap(jestConfig);
}

function wrapConfig(config: Config, choice: VariantOptions, folder: string): Config | Promise<Config> {
  const rootDirOf = ({ rootDir = '.' }: Config): string => path.resolve(folder, withRootDir(rootDir, folder));
  const opened = createOpener(choice, rootDirOf(config), folder);
  const wrap = (project: Config): Config => wrapProject(project, rootDirOf(project), opened);
  const { projects = [], ...own } = config;
  if (projects.length === 0) return wrap(config);
  if (projects.every((project) => typeof project === 'object'))
    return { ...own, projects: projects.map(wrap) };
  return readProjects(projects, { ...own, rootDir: rootDirOf(config) }, folder).then((read) => ({
    ...own,
    projects: read.map(wrap),
  }));
}

/** The usual names, and the one that `--config` gives. */
function configName(): RegExp {
  const given = /\0(?:--config|-c)[\0=]([^\0]+)/.exec(process.argv.join('\0'))?.[1];
  const names = ['jest\\..+\\.[cm]?[jt]s', ...(given ? [escapeRegExp(path.basename(given))] : [])];
  return new RegExp(`^(?:${names.join('|')})$`);
}
