// esbuild and Rolldown copy a small constant to where it is used, drop its module, and do not tell of that.
import path from 'node:path';
import { VariantError } from '../../shared/errors';
import { getOrCreate } from '../../shared/objects';
import { languageOf } from '../../shared/text/languageOf';
import { stemOf } from '../files/disk';
import { followImport } from '../imports/followImport';
import type { View } from '../view';
import { bindingsOf, type Bindings, type Link } from './bindings';
import type { BuiltModule } from './buildResult';
import type { Inventory } from './inventory';
import { textOf } from './unwrap';

/** Forbidden files that were dropped, though a module in the output uses one of their constants. */
export function findInlined({ build, sources, modules, reported }: Inventory): VariantError[] {
  const { view } = sources;
  if (!build.mayInlineConstants) return [];
  const findUser = createUserFinder(view);

  return [...modules].flatMap(([file, built]) => {
    if (!view.pipeline.isForbidden(file) || reported.has(file) || languageOf(file) !== 'js') return [];
    const { exports, constants } = bindingsOf(textOf(sources.keptContentOf(file)), file);
    for (const [name, local] of exports) {
      const [user] = constants.has(local) ? built.flatMap((module) => findUser(module, name) ?? []) : [];
      if (!user) continue;
      const constant = local === 'default' ? 'default export' : `constant ${local}`;
      return new VariantError(
        `Variant "${view.name}" forbids this file, and ${view.nameOf(user.file!)} uses its ${constant}. ` +
          'Whether the bundler copied the value into the output is unknown. ' +
          'Put that use behind a directive, or move the constant to another file.',
      ).inFile(view.nameOf(file));
    }
    return [];
  });
}

/** Follows an export through the modules that pass it on, to one that uses it and ships. */
function createUserFinder(view: View): (module: BuiltModule, name: string) => BuiltModule | undefined {
  const parsed = new Map<BuiltModule, Bindings>();
  const parse = (module: BuiltModule): Bindings =>
    getOrCreate(parsed, module, () => bindingsOf(textOf(module.content() ?? ''), module.file!));

  return (start, exported) => {
    // Each with the members that lead from its export to the constant.
    const queue: [BuiltModule, name: string, ...members: string[]][] = [[start, exported]];
    const seen = new Map<BuiltModule, Set<string>>();
    for (const [module, name, ...members] of queue) {
      const names = getOrCreate(seen, module, () => new Set<string>());
      if (names.has(name)) continue;
      names.add(name);
      for (const importer of module.importers?.().filter(({ file }) => file !== undefined) ?? []) {
        const { links, exports, uses } = parse(importer);
        for (const link of links.filter((one) => takes(one, name) && leadsTo(one, importer, module, view))) {
          const rest = link.as !== undefined && link.taken === '*' ? [name, ...members] : members;
          if (link.as === undefined) {
            // A module's own export hides that of `export *`.
            const isHidden = exports.has(name) || links.some((one) => one.isExported && one.as === name);
            if (!isHidden) queue.push([importer, name, ...rest]);
          } else if (link.isExported) queue.push([importer, link.as, ...rest]);
          else if (importer.isShipped && uses.has([link.as, ...rest].join('.'))) return importer;
          else for (const [as, local] of exports) if (local === link.as) queue.push([importer, as, ...rest]);
        }
      }
    }
    return undefined;
  };
}

const takes = ({ taken, as }: Link, name: string): boolean =>
  taken === name || (taken === '*' && (as !== undefined || name !== 'default'));

/** Only the host knows its aliases. Behind one, the imported name is the evidence; for a default, the file's name. */
function leadsTo(
  { request, taken }: Link,
  importer: BuiltModule,
  { file }: BuiltModule,
  view: View,
): boolean {
  const found = followImport(view, { request, isStyle: false }, importer.file!)?.file;
  if (found !== undefined) return found === file;
  return taken !== 'default' || stemOf(path.basename(request)) === stemOf(path.basename(file!));
}
