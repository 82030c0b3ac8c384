import fs from 'node:fs';
import type { Compiler } from 'webpack';
import { writeOutput } from '../../shared/write';

const NAME = 'variant-loaders build';

/** webpack writes in place, so a write that fails leaves half a file. It would also write over a module's source. */
export function writeWholeFiles(compiler: Compiler): void {
  const disk = compiler.outputFileSystem;
  // A plugin has given it a file system of its own.
  if (!disk || disk !== (compiler.intermediateFileSystem as object)) return;
  const sources = new Set<string | null>();
  compiler.hooks.compilation.tap(NAME, ({ hooks }) => {
    hooks.finishModules.tap(NAME, (modules) => {
      for (const module of modules) sources.add(module.nameForCondition());
    });
  });
  const writeFile = (...args: Parameters<typeof disk.writeFile>): void => {
    const [file, content, done] = args as unknown[];
    if (typeof file !== 'string' || !Buffer.isBuffer(content) || typeof done !== 'function')
      return disk.writeFile(...args);
    let failure: unknown = null;
    try {
      const isSource = fs.existsSync(file) && (sources.has(file) || sources.has(fs.realpathSync(file)));
      writeOutput([{ path: file, content: () => ({ content }) }], isSource ? [file] : []);
    } catch (error) {
      failure = error;
    }
    process.nextTick(done, failure);
  };
  compiler.outputFileSystem = Object.create(disk, { writeFile: { value: writeFile } }) as typeof disk;
}
