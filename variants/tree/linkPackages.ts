// The tree's own node_modules: a link to each installed package, so that paths into that folder work and each tree has
// its own caches there. A link to a workspace's package leads into the tree.
import fs from 'node:fs';
import path from 'node:path';
import { isWithin } from '../../shared/files/paths';
import { languageOf } from '../../shared/text/languageOf';
import type { Content, OwnFolder } from '../../shared/write';
import { unlessAbsent } from '../files/disk';
import { listFiles } from '../files/listFiles';
import { readPackage } from '../imports/workspace';
import { isDependency } from '../view/pipeline';
import { findUnresolved } from './inspect';
import { treesOf } from './places';
import { warningIn, type Problem } from './problems';
import type { TreeSources } from './sources';

const OWN_PACKAGE = path.join(__dirname, '../../..');

/** `folders` are the source's folders that are packages of the tree. */
export function linkPackages(folders: string[], tree: OwnFolder, sources: TreeSources): Problem[] {
  const { view, scope } = sources;
  const inTree = (file: string): string => path.join(tree.path, path.relative(scope.top, file));
  const problems: Problem[] = [];
  for (const installed of folders.map((folder) => path.join(folder, 'node_modules'))) {
    const wanted = new Map<string, Content>();
    for (const [name, entry] of entriesOf(installed)) {
      const place = path.join(installed, name);
      if (name.startsWith('.bin/')) {
        // These start their packages by a relative path, which then leads through the links beside them.
        wanted.set(name, entry.isSymbolicLink() ? { linkTo: fs.readlinkSync(place) } : { copyOf: place });
        continue;
      }
      const real = entry.isSymbolicLink() ? sourceOfLink(place, name, sources) : place;
      if (real === undefined || entry.isFile()) continue;
      const isSource = real !== place && !isDependency(real, scope.top);
      const isOwn = isSource && isWithin(scope.top, real);
      const isForbidden = !isOwn && view.pipeline.mayForbid && view.forbids(path.join(place, 'package.json'));
      if (isOwn || isForbidden) stopSearch(name, sources);
      if (isSource && !isOwn) problems.push(...inspectOutside(real, name, sources));
      const target = isOwn ? inTree(real) : place;
      if (!isForbidden && (!isOwn || fs.existsSync(target)))
        wanted.set(name, { linkTo: target, isFolder: true });
    }
    updateLinks(inTree(installed), wanted, tree, (target) => isWithin(installed, target));
  }
  return problems;
}

/** The packages, also those of a scope, and what starts them. Other hidden folders are caches. */
function entriesOf(installed: string): [name: string, entry: fs.Dirent][] {
  const list = (folder: string): fs.Dirent[] =>
    unlessAbsent(() => fs.readdirSync(folder, { withFileTypes: true })) ?? [];
  return list(installed).flatMap((entry): [string, fs.Dirent][] => {
    const { name } = entry;
    if (name.startsWith('@') || name === '.bin')
      return list(path.join(installed, name)).map((inner) => [`${name}/${inner.name}`, inner]);
    return name.startsWith('.') && !['.pnpm', '.store', '.prisma'].includes(name) ? [] : [[name, entry]];
  });
}

/** pnpm may install a copy of a workspace's package, which would be as raw as its source. */
function sourceOfLink(link: string, name: string, { scope }: TreeSources): string | undefined {
  const real = unlessAbsent(() => fs.realpathSync.native(link));
  if (!real?.includes('file+')) return real;
  return scope.packageFolders.find((folder) => readPackage(folder)?.manifest.name === name) ?? real;
}

/**
 * A resolver that misses a file in the tree's package tries the node_modules above, and would find the raw source in
 * the project's. A package that exports nothing, on the way there, ends its search.
 */
function stopSearch(name: string, { project }: TreeSources): void {
  const trees = treesOf(project.root);
  const manifest = path.join(trees.path, 'node_modules', name, 'package.json');
  const content = JSON.stringify({ name, exports: { './not-in-this-variant': null } });
  if (!fs.existsSync(manifest)) trees.write(manifest, { content });
}

/** A linked package outside the tree is read as it is written. */
function inspectOutside(folder: string, name: string, { view }: TreeSources): Problem[] {
  if (folder === OWN_PACKAGE) return [];
  for (const file of listFiles(folder)) {
    if (languageOf(file) === 'none' || !view.pipeline.covers(file) || !view.disk.isFile(file)) continue;
    const place = findUnresolved(view.sourceOf(file), view);
    const message = `${name} is linked from outside the tree, so the command gets all its branches. Make it a package of the workspace, or add it to exclude.`;
    if (place) return [{ ...warningIn(file, message), ...place }];
  }
  return [];
}

/** What a package manager has installed in the tree stays. */
function updateLinks(
  folder: string,
  wanted: Map<string, Content>,
  tree: OwnFolder,
  isOurs: (target: string) => boolean,
): void {
  const present = new Map(entriesOf(folder));
  const targetOf = (name: string): string | undefined =>
    present.get(name)?.isSymbolicLink()
      ? fs.readlinkSync(path.join(folder, name)).replace(/\\$/, '')
      : undefined;
  for (const name of present.keys()) {
    const target = wanted.has(name) ? undefined : targetOf(name);
    if (target && isOurs(target)) tree.remove(path.join(folder, name));
  }
  for (const [name, content] of wanted) {
    const [file, entry] = [path.join(folder, name), present.get(name)];
    const isRight =
      'linkTo' in content
        ? entry && (!entry.isSymbolicLink() || targetOf(name) === content.linkTo)
        : entry?.isFile() &&
          'copyOf' in content &&
          fs.statSync(file).ctimeMs > fs.statSync(content.copyOf).ctimeMs;
    if (!isRight) tree.write(file, content);
  }
}
