import { isStylesheet, languageOf } from '../../shared/text/languageOf';
import type { BuiltModule, OutputFile, Read } from './buildResult';
import type { Inventory } from './inventory';
import { isSuspect } from './liveText';
import type { Segmented, Segmenter } from './segments';
import type { Piece, Sources } from './sources';
import { decompressed, unwrap, type Unwrapped } from './unwrap';
import type { Certainty } from './weigh';
import type { Mark } from './words';

/** Something that ships and may hold what must not: a tool's result for a module, or an output file. */
export interface Unit {
  of: BuiltModule | OutputFile;
  isModule: boolean;
  /** As messages name it. */
  name: string;
  tool?: string;
  /** The file that it was made from. */
  own?: string;
  reads: Read[];
  kind: 'script' | 'stylesheet' | 'other';
  open(): Unwrapped;
  /** An output file, in parts that can be searched one by one. */
  segmented?(): Segmented;
}

export interface Leak {
  piece: Piece;
  unit: Unit;
  certainty: Certainty;
  /** Undefined if the unit holds the file byte for byte, or if the piece has nothing to be known by. */
  mark?: Mark;
}

export function unitsOf(inventory: Inventory): Unit[] {
  const { build, sources, segmenter } = inventory;
  const modules = build.modules
    .filter((module) => module.isShipped && isSuspect(module, inventory))
    .map((module) => unitOfModule(module, inventory.contentOf(module), sources));
  return [...modules, ...build.output.map((file) => unitOfFile(file, segmenter))];
}

// A unit is remembered from build to build. Made here, its closures cannot hold the inventory, which is a whole build.
export function unitOfModule(module: BuiltModule, own: string | undefined, sources: Sources): Unit {
  return {
    of: module,
    isModule: true,
    name: own ? sources.view.nameOf(own) : 'a generated module',
    tool: module.tool,
    own,
    reads: module.reads ?? [],
    kind: module.isStylesheet ? 'stylesheet' : kindOf(module.file ?? '.js'),
    open: () => unwrap(module.content() ?? '', true),
  };
}

function unitOfFile(file: OutputFile, segmenter: Segmenter): Unit {
  const { name, source, tool } = file;
  const kind = kindOf(name.replace(/(?:\.(?:map|gz|br))+$/, ''));
  return {
    of: file,
    isModule: false,
    name,
    tool,
    reads: source === undefined ? [] : [{ file: source, tool: tool ?? 'a plugin' }],
    kind,
    open: () => unwrap(decompressed(file.content(), name), kind === 'other'),
    segmented: () => segmenter.of(file),
  };
}

const kindOf = (file: string): Unit['kind'] =>
  isStylesheet(file) ? 'stylesheet' : languageOf(file) === 'js' ? 'script' : 'other';
