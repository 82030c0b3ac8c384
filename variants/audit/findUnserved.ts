// Files that are in the output for certain, and not as the variant has them. These need no search.
import { VariantError } from '../../shared/errors';
import { isStylesheet } from '../../shared/text/languageOf';
import { readPath } from '../build/fileRecord';
import { withoutVirtualFolder } from '../files/virtualPaths';
import { wasHandedOut } from '../view/handedOut';
import type { BuiltModule, Read } from './buildResult';
import { describeLeak, remedyFor, resultOf } from './describeLeak';
import { findFingerprints } from './fingerprints';
import type { Inventory } from './inventory';
import { stringsOf } from './strings';
import { textOf } from './unwrap';

/** A tool that declares a file may have got it from the variant. One that was seen to read the disk did not. */
export function rawReadsOf({ reads = [] }: BuiltModule, { sources }: Inventory): Read[] {
  const served = new Set(reads.flatMap(({ file, isServed }) => (isServed ? file : [])));
  const wasServed = (file: string): boolean =>
    served.has(file) || served.has(sources.standInOf(file) || file);
  return reads.filter(({ file, isServed, isSeen }) => !isServed && (isSeen || !wasServed(file)));
}

/** By file. */
export function findUnserved(inventory: Inventory): Map<string, VariantError> {
  const errors = new Map<string, VariantError>();
  const add = (file: string | undefined, find: (file: string) => VariantError | undefined): void => {
    const error = file !== undefined && !errors.has(file) && !inventory.reported.has(file) && find(file);
    if (error) errors.set(file, error);
  };
  for (const module of inventory.build.modules) {
    if (!module.isShipped) continue;
    if (module.importers) add(module.file, (file) => findCovered(module, file, inventory));
    if (module.file?.includes('virtual')) add(module.file, (file) => findBehindVirtualPath(file, inventory));
    if (module.isUnserved) add(module.file, (file) => findLoadedByOthers(module, file, inventory));
    for (const read of module.reads ? rawReadsOf(module, inventory) : [])
      if (read.isIncluded && isStylesheet(read.file)) add(read.file, () => findPartial(read, inventory));
  }
  return errors;
}

/** What the variant does to the file itself. Directives that drop nothing do no harm where they stay. */
function whatChanges(file: string, { sources }: Inventory): string | undefined {
  if (sources.view.pipeline.usesFor(file).length === 0) return undefined;
  const { notes, error } = readPath(sources.view, file, { isLocated: true }).record;
  if (notes.some(({ kind }) => kind === 'file')) return 'its replacement';
  if (error !== undefined || sources.blocksOf(file).length > 0) return 'its directives';
  return notes.some(({ kind }) => kind === 'string') ? 'its strings' : undefined;
}

function findPartial({ file, tool }: Read, inventory: Inventory): VariantError | undefined {
  const { view } = inventory.sources;
  const found = view.keepsItsPlace(file) ? file : (view.locate(file) ?? file);
  const cover =
    found && view.layers.overlays.standsIn(found) ? `its overlay ${view.nameOf(found)}` : 'its swap';
  const missed = found === file ? whatChanges(file, inventory) : cover;
  if (missed === undefined || wasHandedOut(view.name, found || file)) return undefined;
  const reason = `This partial was read without the variant, by ${tool}, so ${missed} would be ignored.`;
  return new VariantError(`${reason} ${remedyFor(tool)}`).inFile(view.nameOf(file));
}

function findLoadedByOthers(
  module: BuiltModule,
  file: string,
  inventory: Inventory,
): VariantError | undefined {
  const { sources } = inventory;
  const { view } = sources;
  const own = module.reads?.filter((read) => read.file === file) ?? [];
  if (own.some(({ isServed }) => isServed) || wasHandedOut(view.name, file)) return undefined;
  const missed = whatChanges(file, inventory);
  if (missed === undefined) return undefined;
  // The plugin may have put a stub in its place, without a look at the file.
  const strings = stringsOf(textOf(sources.bytesOf(file) ?? ''), file).map(({ fingerprint }) => fingerprint);
  const mayBeStub = strings.length > 0 && own.length === 0 && !inventory.seen.has(file);
  if (mayBeStub && findFingerprints(strings, [module.content() ?? '']).size === 0) return undefined;

  const { tool = 'another plugin' } = module;
  const evidence = `${resultOf(module, inventory)} was made by ${tool}, which did not get the file from the variant`;
  const [block] = missed === 'its directives' ? sources.blocksOf(file) : [];
  if (block) return describeLeak({ excluded: block, evidence: `${evidence}.`, tool }, inventory);
  return new VariantError(`${evidence}, so ${missed} would be ignored. ${remedyFor(tool)}`).inFile(
    view.nameOf(file),
  );
}

/** A file that another covers, and that the host loaded without asking where its import leads. */
function findCovered(module: BuiltModule, file: string, { sources }: Inventory): VariantError | undefined {
  const { view } = sources;
  if (view.keepsItsPlace(file)) return undefined;
  const routeFrom = (issuer = ''): ReturnType<typeof view.router.route> =>
    view.router.route(file, { request: '', issuer }, 'exact');
  const route = routeFrom();
  if (!route || route.file === file || route.isVolatile) return undefined;
  // Plugins put modules of their own between a file and its importer.
  const importers = new Set(module.importers!());
  for (const one of importers)
    if (one.file === undefined || one.file === file)
      for (const next of one.importers?.() ?? []) importers.add(next);
  const isAskedFor = (issuer: string): boolean =>
    routeFrom(issuer)?.file === file || view.layersOf(file).includes(issuer);
  if ([...importers].some((one) => one.file && one.file !== file && isAskedFor(one.file))) return undefined;
  const lines = [
    `is in the output, but variant "${view.name}" replaces it with ${route.file ? view.nameOf(route.file) : (route.swap?.to ?? 'nothing')}.`,
    ...(module.explain?.() ?? []),
    'The bundler took it without asking its plugins. Import it by its name, or build with `variant-loaders run`.',
  ];
  return new VariantError(lines.join('\n  ')).inFile(view.nameOf(file));
}

/** The rules name the real path, and a stand-in there would lose the peer dependencies that the virtual one gives. */
function findBehindVirtualPath(virtual: string, { sources }: Inventory): VariantError | undefined {
  const file = withoutVirtualFolder(virtual);
  if (file === virtual || sources.standInOf(file) === file) return undefined;
  return new VariantError(
    `is in the output, but variant "${sources.view.name}" replaces it. Yarn gave its package a virtual path, which no rule matches. ` +
      'Swap the import by its `request`, or set `nodeLinker: node-modules`.',
  ).inFile(sources.view.nameOf(file));
}
