import type { Chunk, Compilation } from 'webpack';
import { getOrCreate } from '../../shared/objects';
import type { RuntimeConfig } from './schema';

export interface ConfigHook<Arguments extends unknown[]> {
  tap(
    options: string | { name: string; stage?: number; before?: string },
    listener: (...args: Arguments) => void,
  ): void;
  call(...args: Arguments): void;
}

export interface RuntimeConfigsHooks {
  /** Called for each config. */
  configChunk: ConfigHook<[config: RuntimeConfig, chunk: Chunk]>;
  /** Called after those, with the chunks in the order of the configs. */
  configChunks: ConfigHook<[configs: RuntimeConfig[], chunks: Chunk[]]>;
}

type HookClass = new <Arguments extends unknown[]>(names: string[]) => ConfigHook<Arguments>;

const hooksByCompilation = new WeakMap<Compilation, RuntimeConfigsHooks>();

export function hooksOf(compilation: Compilation): RuntimeConfigsHooks {
  return getOrCreate(hooksByCompilation, compilation, () => {
    // webpack does not export tapable, and a second copy of it would only be for this class.
    const SyncHook = compilation.hooks.seal.constructor as HookClass;
    return {
      configChunk: new SyncHook(['config', 'chunk']),
      configChunks: new SyncHook(['configs', 'chunks']),
    };
  });
}
