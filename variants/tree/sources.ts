// Which of the project's files may go into a variant's tree.
import path from 'node:path';
import { isWithin } from '../../shared/files/paths';
import type { VariantSettings } from '../config/schema';
import type { View } from '../view';
import { importsOfConfig } from './configFiles';
import { findEarlierBuilds } from './earlierBuilds';
import { KeptFiles } from './keptFiles';
import { collectedFolders } from './places';
import { warningIn, type Problem } from './problems';
import type { TreeOptions, TreeProject } from './project';
import { scopeOf, type Scope } from './scope';
import { sortLinks, type SourceLinks } from './sourceLinks';

export interface TreeSources<Project extends TreeProject = TreeProject> extends SourceLinks {
  project: Project;
  view: View;
  scope: Scope;
  kept: KeptFiles;
  /** What the variants config imports. */
  configImports: string[];
  /** Files that belong to the config or to other variants. Each joins the tree only if something there imports it. */
  optional: Set<string>;
  /** Folders that are left out whole. */
  earlierBuilds: string[];
  problems: Problem[];
}

/** Tools look for these by name. */
export const isManifest = (file: string): boolean =>
  /^(?:package|[jt]sconfig(?:\..+)?)\.json$/.test(path.basename(file));

/** Reads the disk afresh. `knownImports` are what the config imported when it was first loaded. */
export function listSources<Project extends TreeProject>(
  given: Project,
  name: string,
  options: TreeOptions,
  knownImports: string[] = [],
): TreeSources<Project> {
  const scope = scopeOf(given.root, options);
  const kept = new KeptFiles(given);
  const isRun = options.purpose === 'run';
  const project = given.reopen({ top: scope.top, extend: isRun ? kept.extend : undefined });
  const view = project.viewOf(name);
  // The lock of `drift` names every variant's files.
  const lock = path.join(path.dirname(project.configFile), 'variants.lock.json');
  const listed = project.filesOf(view).filter((file) => file !== lock);

  const builds = findEarlierBuilds(listed, view, scope, collectedFolders(project.root));
  const isSource = (file: string): boolean =>
    !builds.some(({ folder }) => isWithin(folder, file)) || kept.isNamed(file);
  const links = sortLinks(listed.filter(isSource), view, scope.top, isRun);
  const { files } = links;
  const problems = builds
    .filter(({ kind }) => !isRun || kind === 'export')
    .map(({ folder, kind }) =>
      warningIn(
        folder,
        `This folder is left out, as it looks like an earlier ${kind}. Add it to .gitignore, or else to include.`,
      ),
    );

  const configImports = importsOfConfig(project.configFile, view, new Set(files), knownImports);
  const optional = new Set(
    [...configImports, ...targetsOfOthers(view)].filter((file) => !isManifest(file) && !kept.isNamed(file)),
  );
  for (const file of files) if (project.isReplacement(file)) optional.add(file);
  const earlierBuilds = builds.map(({ folder }) => folder);
  return { project, view, scope, kept, ...links, configImports, optional, earlierBuilds, problems };
}

/** The files that only other variants swap in. */
function targetsOfOthers(view: View): string[] {
  const namesIn = ({ swaps = [] }: VariantSettings): string[] =>
    swaps.flatMap(({ to }) => (typeof to === 'string' ? to : []));
  const filesOf = (names: string[]): string[] =>
    [...new Set(names)]
      .flatMap((name) => view.router.findTarget(name) ?? [])
      .flatMap((file) => view.layersOf(file));
  const own = new Set(filesOf(namesIn(view.variant)));
  return filesOf(view.pipeline.catalog.entries.flatMap(({ settings }) => namesIn(settings))).filter(
    (file) => !own.has(file),
  );
}
