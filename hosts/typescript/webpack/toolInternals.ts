// All that is used of ts-loader and the type-checking plugins beyond their options and hooks.
import { createRequire } from 'node:module';
import path from 'node:path';
import type { Compiler, Module } from 'webpack';

/** ts-loader leaves this on a module that it compiled with types. Missing: no warning that it was out of our reach. */
export const wasCompiledWithTypes = (module: Module): boolean =>
  'tsLoaderDefinitionFileVersions' in (module.buildMeta ?? {});

/**
 * The file that ts-loader asks webpack for in watch mode, to run the earlier loaders on it.
 * Missing: it runs them, and a mistake in a directive stops the next build from starting.
 */
export const fileToReread = (request: string): string | undefined =>
  request.includes('stringify-loader.js!') ? request.slice(request.lastIndexOf('!') + 1) : undefined;

interface Hook {
  taps?: { name: string }[];
}

export interface Issue {
  file?: string;
  location?: Record<'start' | 'end', { line: number; column: number }>;
}

/** fork-ts-checker-webpack-plugin, or its fork for Rspack. */
export interface CheckerPlugin {
  constructor: {
    name: string;
    version?: string;
    getCompilerHooks(compiler: Compiler): Record<string, Hook> & {
      issues: { tap(name: string, adjust: (issues: Issue[]) => Issue[]): void };
    };
  };
  /** Missing: a warning that it checks the files as they are written. */
  options?: { typescript?: { typescriptPath?: string; tsgo?: boolean } };
  apply(compiler: Compiler): void;
}

/** Its taps have the name of its class. Missing: it is not noticed, and checks the files as they are written. */
export const timesApplied = (compiler: Compiler, name: string): number =>
  compiler.hooks.run.taps.filter((tap) => tap.name === name).length;

/** Undoes `apply` for all plugins of its class. They have started nothing yet. */
export function removeTaps(compiler: Compiler, { constructor }: CheckerPlugin): void {
  const hooks = [compiler.hooks, constructor.getCompilerHooks(compiler)];
  for (const hook of hooks.flatMap((some) => Object.values(some) as Hook[]))
    if (hook.taps?.some((tap) => tap.name === constructor.name))
      hook.taps = hook.taps.filter((tap) => tap.name !== constructor.name);
}

/** Applies a copy with another TypeScript. Its processes get `task` among its options. */
export function applyCopy(
  compiler: Compiler,
  plugin: CheckerPlugin,
  typescriptPath: string,
  task: object,
): void {
  const typescript = { ...plugin.options?.typescript, typescriptPath, variantTask: task };
  (Object.create(plugin, { options: { value: { ...plugin.options, typescript } } }) as CheckerPlugin).apply(
    compiler,
  );
}

/** In one of its processes. Missing: that process fails, and the build with it. */
export const readTask = <Task>(): Task =>
  (JSON.parse(process.env.WORKER_DATA!) as { variantTask: Task }).variantTask;

/** Its process gets a message for each build, and it listens after us. Missing: watch mode checks the first build's text. */
export const onEachBuild = (listener: () => void): void => void process.on('message', listener);

/** The TypeScript that the plugin finds from its own folder. Missing: the project's. */
export function typescriptOf({ constructor }: CheckerPlugin, { context }: Compiler): string {
  const home = Object.values(require.cache).find(
    (module) =>
      module?.exports === constructor ||
      (module?.exports as Record<string, unknown> | undefined)?.[constructor.name] === constructor,
  );
  return createRequire(home?.filename ?? path.join(context, 'index.js')).resolve('typescript');
}
