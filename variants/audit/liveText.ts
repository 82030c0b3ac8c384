// Whether the variant has a mark in text that it keeps. Then finding that mark proves nothing.
import type { BuiltModule } from './buildResult';
import type { Inventory } from './inventory';
import { textOf, unwrap, type Content } from './unwrap';
import { MarkFinder, type Mark } from './words';

type Input = BuiltModule | (() => Content[]);

export class LiveText {
  /** The input that has the mark; null if none has. */
  private readonly holders = new Map<Mark, Input | null>();
  private inputs = new Set<Input>();
  private inventory!: Inventory;
  /** Also those of earlier builds: a hot update lists the modules that have gone. */
  private readonly names = new Set<string>();

  /** Call it for every build, also one in which nothing is looked for. */
  noteNames(inventory: Inventory): void {
    for (const name of namesIn(inventory)) this.names.add(name);
  }

  /** Starts on a build. What is known from the one before holds as long as its modules do. */
  refresh(inventory: Inventory): void {
    const before = this.inputs;
    this.inventory = inventory;
    this.inputs = this.inputsOf(inventory);
    for (const [mark, holder] of this.holders)
      if (holder && !this.inputs.has(holder)) this.holders.delete(mark);
    const unheld = [...this.holders].flatMap(([mark, holder]) => (holder ? [] : mark));
    if (unheld.length > 0)
      this.search(
        unheld,
        [...this.inputs].filter((input) => !before.has(input)),
      );
  }

  /** Looks all of them up in one pass, so that `has` can answer. */
  learn(marks: Iterable<Mark>): void {
    this.search(
      [...new Set(marks)].filter((mark) => !this.holders.has(mark)),
      this.inputs,
    );
  }

  readonly has = (mark: Mark): boolean => Boolean(this.holders.get(mark));

  /** What a tool that opens the file would get from the variant. */
  ofFile(file: string): Content[] {
    const { sources } = this.inventory;
    const standIn = this.inventory.verdictOn(file) ? sources.standInOf(file) : file;
    return standIn && !sources.view.pipeline.isForbidden(standIn) ? [sources.liveContentOf(standIn)] : [];
  }

  /** Apart from `refresh`, where these closures would keep the inputs before them alive, and so every earlier build. */
  private inputsOf(inventory: Inventory): Set<Input> {
    const { build, sources, served, opened } = inventory;
    const isForbidden = (module: BuiltModule): boolean => {
      const file = inventory.contentOf(module);
      return file !== undefined && sources.view.pipeline.isForbidden(file);
    };
    const files = [...new Set([...served, ...opened])].filter((file) => !inventory.modules.has(file));
    return new Set<Input>([
      () => [[...this.names].join('\n'), ...(build.configured ?? []), settingsOf(inventory)],
      // Another file that says the same is not to blame for these.
      () => [...inventory.reported].map((file) => sources.bytesOf(file) ?? ''),
      ...build.modules.filter((module) => !isForbidden(module)),
      ...files.map((file) => () => this.ofFile(file)),
    ]);
  }

  private ofModule(module: BuiltModule): Content[] {
    const { inventory } = this;
    const file = inventory.contentOf(module);
    if (!isSuspect(module, inventory) || (file && inventory.sources.sizeOf(file) === undefined))
      return [module.content() ?? ''];
    return file ? [inventory.sources.liveContentOf(module.file!)] : [];
  }

  private search(marks: Mark[], inputs: Iterable<Input>): void {
    const open = new Set(marks);
    let finder = new MarkFinder(open, 16);
    for (const mark of open) this.holders.set(mark, null);
    for (const input of inputs) {
      if (open.size === 0) return;
      if (open.size * 2 < finder.size) finder = new MarkFinder(open, 16);
      const contents = typeof input === 'function' ? input() : this.ofModule(input);
      for (const mark of finder.find(contents.flatMap((content) => unwrap(content).texts))) {
        if (open.delete(mark)) this.holders.set(mark, input);
      }
    }
  }
}

/** Whether a module may hold more than the variant's text: a tool made it, or the variant's steps passed it by. */
export function isSuspect(module: BuiltModule, inventory: Inventory): boolean {
  if (module.tool !== undefined) return true;
  const file = inventory.contentOf(module);
  const [block] = file === undefined ? [] : inventory.piecesOf(file).filter(({ position }) => position);
  return block !== undefined && textOf(module.content() ?? '').includes(block.position!.lineText.trim());
}

/** Bundlers write paths into ids, comments and source maps. */
const namesIn = ({ build, inputs }: Inventory): string[] => [
  ...inputs,
  ...build.modules.flatMap(({ file }) => file ?? []),
  ...build.output.map(({ name }) => name),
];

function settingsOf({ sources }: Inventory): string {
  const { name, define, provide, strings, text, filename, sassAssets } = sources.view.variant;
  return JSON.stringify([name, define, provide, strings, text, filename, sassAssets]);
}
