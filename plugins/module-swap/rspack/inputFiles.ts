// Rspack's native code reads the disk itself, except for the paths that `experiments.useInputFileSystem` names.
import { sourceFileSystem, SOURCE_FILE_SYSTEM } from '../../../shared/files/files';
import { escapeRegExp } from '../../../shared/text/escape';
import { NAME, type Compiler } from './types';

type InputFileSystem = NonNullable<Compiler['inputFileSystem']>;
type Method = (...args: unknown[]) => unknown;

export interface Interception {
  /** What native code must ask JavaScript about. Asked once, when it is known whether the compiler watches. */
  paths(): RegExp[];
  /** The file system that answers for a path just now. Undefined leaves it to the one beneath. */
  fileSystemFor(method: string, file: string): object | undefined;
}

const METHODS = ['readFile', 'readdir', 'stat', 'lstat', 'realpath'].flatMap((name) => [name, `${name}Sync`]);

/**
 * Answers while a build makes its modules, or its assets. Native code keeps the file system that it starts with, so one
 * stand-in serves all builds.
 */
export function interceptInput(
  compiler: Compiler,
  phase: 'modules' | 'assets',
  interception: Interception,
): void {
  const making = new Set<object>();
  compiler.hooks.thisCompilation.tap(NAME, () => making.clear());
  compiler.hooks.compilation.tap(NAME, (compilation) => {
    making.add(compilation);
    compilation.hooks.processAssets.tap(
      { name: NAME, stage: -Infinity },
      () => void making.delete(compilation),
    );
  });
  let isRunning = false;
  compiler.hooks.make.tap(NAME, () => void (isRunning = true));
  compiler.hooks.done.tap(NAME, () => void (isRunning = false));
  const isDue = (): boolean => isRunning && phase === (making.size > 0 ? 'modules' : 'assets');

  let isInstalled = false;
  const install = (): void => {
    if (isInstalled) return;
    isInstalled = true;
    const { experiments } = compiler.options;
    experiments.useInputFileSystem = [...(experiments.useInputFileSystem || []), ...interception.paths()];
    const beneath = compiler.inputFileSystem as InputFileSystem & Record<string, Method>;
    const own: Record<string | symbol, unknown> = { [SOURCE_FILE_SYSTEM]: sourceFileSystem(beneath) };
    for (const method of METHODS.filter((name) => beneath[name])) {
      own[method] = (file: unknown, ...rest: unknown[]) => {
        const answering = typeof file === 'string' && isDue() && interception.fileSystemFor(method, file);
        return ((answering || beneath) as typeof beneath)[method]!(file, ...rest);
      };
    }
    compiler.inputFileSystem = new Proxy(beneath, {
      get: (target, key) => (Object.hasOwn(own, key) ? own[key] : (Reflect.get(target, key) as unknown)),
    });
  };
  for (const hook of [compiler.hooks.beforeRun, compiler.hooks.watchRun]) hook.tap(NAME, install);
}

const sourceOf = (file: string): string => escapeRegExp(file).replaceAll('\\\\', '[\\\\/]');

/** Matches each path, and all that is below it. */
export const trees = (paths: readonly string[]): RegExp[] =>
  paths.map((top) => new RegExp(`^${sourceOf(top)}(?:[\\\\/]|$)`));

/** Matches these paths alone. */
export const exactly = (paths: readonly string[]): RegExp[] =>
  paths.length === 0 ? [] : [new RegExp(`^(?:${paths.map(sourceOf).join('|')})[\\\\/]?$`)];
