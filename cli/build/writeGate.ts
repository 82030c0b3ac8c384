import type { Compilation, Compiler } from 'webpack';
import { writeWholeFiles } from './writeWholeFiles';

const NAME = 'variant-loaders build';
/** Of the emit hook: before `output.clean` empties the folder at 100, and after the audit's last look. */
const STAGES = [99.9, Infinity];

/** Ends a compiler that is ready to write, when another has failed. */
export class Withheld extends Error {}

/** Opens when all compilers have come, or when it is told to. */
class Barrier {
  open!: () => void;
  readonly opened = new Promise<void>((resolve) => (this.open = resolve));

  constructor(private readonly awaited: Set<Compiler>) {}

  arrive(compiler: Compiler): void {
    this.awaited.delete(compiler);
    if (this.awaited.size === 0) this.open();
  }
}

/** Lets a variant's compilers write only when all of them have succeeded. */
export class WriteGate {
  /** A compiler that no other waits for has begun to change its folder. */
  isWriting = false;
  private isShut = false;
  private readonly barriers: Barrier[];

  constructor(compilers: Compiler[]) {
    this.barriers = STAGES.map(() => new Barrier(new Set(compilers)));
    const needed = compilers.flatMap(({ options }) => options.dependencies ?? []);
    for (const compiler of compilers) this.guard(compiler, needed.includes(compiler.name!));
  }

  shut(): void {
    this.isShut = true;
    for (const barrier of this.barriers) barrier.open();
  }

  /** A compiler that is another's dependency cannot wait for it. */
  private guard(compiler: Compiler, isNeeded: boolean): void {
    const { hooks } = compiler;
    writeWholeFiles(compiler);
    const judge = (compilation: Compilation): boolean => {
      if (compilation.getStats().hasErrors()) this.shut();
      return !this.isShut;
    };
    hooks.shouldEmit.tap({ name: NAME, stage: -Infinity }, (compilation) =>
      judge(compilation) ? undefined : false,
    );
    hooks.failed.tap(NAME, () => this.shut());
    for (const [index, barrier] of this.barriers.entries()) {
      hooks.emit.tapPromise({ name: NAME, stage: STAGES[index] }, async (compilation) => {
        judge(compilation);
        barrier.arrive(compiler);
        if (!isNeeded) await barrier.opened;
        if (this.isShut) throw new Withheld();
        this.isWriting ||= !isNeeded;
      });
      hooks.done.tap(NAME, ({ compilation }) => {
        judge(compilation);
        barrier.arrive(compiler);
      });
    }
  }
}
