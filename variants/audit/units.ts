import { isStylesheet, languageOf } from '../../shared/text/languageOf';
import type { BuiltModule, OutputFile, Read } from './build';
import type { Inventory } from './inventory';
import { isSuspect } from './liveText';
import type { Segmented } from './segments';
import { decompressed, unwrap, type Unwrapped } from './unwrap';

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

export function unitsOf(inventory: Inventory): Unit[] {
  const { build, sources } = inventory;
  const modules = build.modules
    .filter((module) => module.isShipped && isSuspect(module, inventory))
    .map((module): Unit => {
      const own = inventory.contentOf(module);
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
    });
  const files = build.output.map((file): Unit => {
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
      segmented: () => inventory.segmenter.of(file),
    };
  });
  return [...modules, ...files];
}

const kindOf = (file: string): Unit['kind'] =>
  isStylesheet(file) ? 'stylesheet' : languageOf(file) === 'js' ? 'script' : 'other';
