// Node's module hooks, which run in a thread of their own.
import type { InitializeHook, ResolveHook } from 'node:module';
import { fileURLToPath } from 'node:url';
import { GENERATION, isProjectFile, type HookData, type Import } from './freshModules';

let data: HookData;

export const initialize: InitializeHook<HookData> = (given) => void (data = given);

const fileAt = (url = ''): string => (url.startsWith('file:') ? fileURLToPath(url) : '');

export const resolve: ResolveHook = async (specifier, context, next) => {
  const resolved = await next(specifier, context);
  const [file, importer] = [fileAt(resolved.url), fileAt(context.parentURL)];
  if (file && importer && [file, importer].some(isProjectFile))
    data.port.postMessage({ file, importer } satisfies Import);
  if (!isProjectFile(file)) return resolved;
  const url = new URL(resolved.url);
  url.searchParams.set(GENERATION, String(Atomics.load(data.generation, 0)));
  return { ...resolved, url: url.href };
};
