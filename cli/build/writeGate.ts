import type { Compilation, Compiler } from 'webpack';

const NAME = 'variant-loaders build';
/** `output.clean` empties the folder at stage 100. */
const BEFORE_CLEANING = 99.9;

/** Ends a compiler that is ready to write, when another has failed. */
export class Withheld extends Error {}

/** Lets a variant's compilers write only when all of them have succeeded. */
export class WriteGate {
  /** A compiler that no other waits for has begun to write. */
  isWriting = false;
  private isShut = false;
  private readonly awaited = new Set<Compiler>();
  private decide!: () => void;
  private readonly decision = new Promise<void>((resolve) => (this.decide = resolve));

  constructor(compilers: Compiler[]) {
    const needed = compilers.flatMap(({ options }) => options.dependencies ?? []);
    for (const compiler of compilers) this.guard(compiler, needed.includes(compiler.name!));
  }

  shut(): void {
    this.isShut = true;
    this.decide();
  }

  /** A compiler that is another's dependency cannot wait for it. */
  private guard(compiler: Compiler, isNeeded: boolean): void {
    const judge = (compilation: Compilation): boolean => {
      if (compilation.getStats().hasErrors()) this.shut();
      return !this.isShut;
    };
    const arrive = (): void => {
      this.awaited.delete(compiler);
      if (this.awaited.size === 0) this.decide();
    };
    this.awaited.add(compiler);
    compiler.hooks.shouldEmit.tap({ name: NAME, stage: -Infinity }, (compilation) =>
      compilation.compiler !== compiler || judge(compilation) ? undefined : false,
    );
    compiler.hooks.emit.tapPromise({ name: NAME, stage: BEFORE_CLEANING }, async (compilation) => {
      judge(compilation);
      arrive();
      if (!isNeeded) await this.decision;
      if (this.isShut) throw new Withheld();
      this.isWriting ||= !isNeeded;
    });
    compiler.hooks.done.tap(NAME, ({ compilation }) => {
      judge(compilation);
      arrive();
    });
    compiler.hooks.failed.tap(NAME, () => this.shut());
  }
}
