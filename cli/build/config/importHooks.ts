// Node's module hooks, which run in a thread of their own.
import type { InitializeHook, ResolveHook } from 'node:module';
import { fileURLToPath } from 'node:url';
import { GENERATION, isProjectFile } from './freshModules';

let generation: Int32Array;

export const initialize: InitializeHook<Int32Array> = (shared) => void (generation = shared);

export const resolve: ResolveHook = async (specifier, context, next) => {
  const resolved = await next(specifier, context);
  if (!resolved.url.startsWith('file:') || !isProjectFile(fileURLToPath(resolved.url))) return resolved;
  const url = new URL(resolved.url);
  url.searchParams.set(GENERATION, String(Atomics.load(generation, 0)));
  return { ...resolved, url: url.href };
};
