import { findLookalikes } from '../../loaders/ifdef/lookalikes';
import { VariantError } from '../../shared/errors';
import { isTextFile } from '../view/isTextFile';
import { isDependency } from '../view/pipeline';
import { OUTSIDE_INCLUDE } from './describeLeak';
import { originOf } from './findForbidden';
import type { Inventory } from './inventory';
import { textOf } from './unwrap';

/** Files in the output that the variant's steps pass by, though `exclude` does not ask for that. */
export function listUnreached(inventory: Inventory): string[] {
  const { build, modules, sources } = inventory;
  const { pipeline } = sources.view;
  const shipped = [
    ...[...modules].flatMap(([file, made]) =>
      made.some((module) => module.isShipped && !pipeline.covers(module.file!)) ? file : [],
    ),
    ...build.modules.flatMap(({ isShipped, reads = [] }) =>
      reads.flatMap(({ file, isIncluded }) => (isShipped && isIncluded ? file : [])),
    ),
    ...build.output.flatMap(
      (file) => (file.source && !pipeline.covers(file.source) && originOf(file, inventory)) || [],
    ),
  ];
  return [...new Set(shipped)].filter((file) => !pipeline.covers(file) && !pipeline.isExcluded(file));
}

/** Undefined unless the variant would drop a block of the file. */
export function findUnreachedBlock(file: string, inventory: Inventory): VariantError | undefined {
  const { view } = inventory.sources;
  const block = inventory.excludedIn(file).find(({ kind }) => kind === 'block');
  if (!block) return undefined;
  const why =
    isDependency(file, view.root) && !view.variant.include
      ? ', which leaves out node_modules by default'
      : '';
  const reason = `This block is in the output, but variant "${view.name}" would drop it. The file is outside include${why}.`;
  return new VariantError(`${reason} ${OUTSIDE_INCLUDE}`, block.position).inFile(view.nameOf(file));
}

/** In `include`, the ifdef step gives these warnings. */
export function findUnreachedLookalikes(file: string, inventory: Inventory): VariantError[] {
  const { view } = inventory.sources;
  const content = isTextFile(file) ? inventory.asWritten(file) : undefined;
  return content?.includes('#')
    ? findLookalikes(textOf(content), view.pipeline.ifdef(), view.nameOf(file))
    : [];
}
