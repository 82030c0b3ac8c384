import { VariantError } from '../../shared/errors';
import { createLocator, type Position } from '../../shared/text/position';
import type { Diagnostic } from '../build/diagnostics';
import { EARLIER_BUILD } from './findPrebuilt';
import type { Inventory } from './inventory';
import type { Piece } from './sources';
import type { Leak } from './units';
import { MarkFinder, type Mark } from './words';

const REMEDIES: [tool: RegExp, remedy: string][] = [
  [
    /postcss/,
    'If postcss-import reads it, leave @import to the bundler, or give postcss-import `load: (file) => openVariant().read(file).toString()`',
  ],
  [
    /vue-loader/,
    "If Vue's compiler reads it for the types of defineProps or defineEmits, declare those in the component",
  ],
  [
    /load hook/,
    'Use a plugin that transforms the code that it is given, as @rollup/plugin-swc does in the place of @rollup/plugin-typescript, or have the hook return `openVariant().read(file)`',
  ],
];
const ANY_TOOL =
  'Import the file from a script, or have the tool read it through `this.fs`, `inputFileSystem` or `openVariant().read()`';
const BY_CHANCE =
  "If the tool writes these words anyway, move the block's code to a file that the block imports.";

export const OUTSIDE_INCLUDE = 'Add it to include, or to exclude if it is meant to ship as it is.';

export function describeLeak({ piece, unit, certainty, mark }: Leak, inventory: Inventory): Diagnostic {
  const { view } = inventory.sources;
  const { file, kind } = piece;
  const read = unit.reads.find((one) => one.file === file);
  const tool =
    read?.tool ??
    unit.tool ??
    inventory.modules.get(file)?.find((module) => module.tool)?.tool ??
    (unit.isModule ? 'the bundler' : 'a plugin');
  const standIn = kind === 'replaced' && inventory.sources.standInOf(file);
  const rule = {
    block: 'drops it',
    forbidden: 'forbids it',
    replaced: `replaces it with ${standIn ? view.nameOf(standIn) : 'nothing'}`,
  }[kind];
  const position = piece.position ?? positionOf(piece, mark);
  const subject = kind === 'block' ? 'This block ' : position ? 'This file ' : '';
  const holder = unit.isModule ? `The result for ${unit.name}` : unit.name;
  const trace = mark === undefined ? 'holds the file' : `holds the words "${mark}"`;

  const lines =
    certainty === 'certain'
      ? [
          `${subject}is in the output, but variant "${view.name}" ${rule}.`,
          `${holder} ${trace}: ${tool} read it as it was written.`,
        ]
      : [
          `${subject}may be in the output, though variant "${view.name}" ${rule}.`,
          mark === undefined && kind === 'block'
            ? `${tool} read the file as it was written, for ${unit.name}, and the block has no text of its own to be known by.`
            : `${holder} ${trace}, and it is unknown whether ${tool} took that from here or from elsewhere.`,
        ];
  lines.push(remedyFor(piece, tool, inventory));
  if (kind === 'block' && unit.own === file && mark !== undefined && mark !== piece.verbatim)
    lines.push(BY_CHANCE);
  const problem = new VariantError(lines.join('\n  '), position).inFile(view.nameOf(file));
  if (certainty === 'certain') return { code: 'excluded-text', severity: 'error', problem };
  return { code: 'excluded-text', severity: 'warning', problem };
}

function remedyFor({ file, kind }: Piece, tool: string, { sources }: Inventory): string {
  if (tool === EARLIER_BUILD)
    return "Have the bundler take the package's sources, with an alias or in its exports.";
  if (kind === 'forbidden') return 'Keep the file from that tool in this variant.';
  if (kind === 'block' && !sources.view.pipeline.covers(file))
    return `The file is outside include. ${OUTSIDE_INCLUDE}`;
  const remedy = REMEDIES.find(([name]) => name.test(tool))?.[1] ?? ANY_TOOL;
  return kind === 'block'
    ? `${remedy}. If the block is meant to ship, list the file in exclude.`
    : `${remedy}.`;
}

function positionOf({ text }: Piece, mark: Mark | undefined): Position | undefined {
  if (mark === undefined) return undefined;
  const finder = new MarkFinder([mark]);
  const line = [...text.matchAll(/\S.*/g)].find(([one]) => finder.find([one]).size > 0);
  return createLocator(text)(line?.index ?? 0);
}
