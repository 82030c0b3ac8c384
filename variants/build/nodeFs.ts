// Stands between Node's `fs` and its callers while a build needs that, and puts everything back afterwards.
// A function that a tool took from `fs` before then, a native module and another process all get past it.
import { AsyncLocalStorage } from 'node:async_hooks';
import fs from 'node:fs';
import { createRequire, syncBuiltinESMExports } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { isRecord } from '../../shared/objects';

export type Question = 'readFile' | 'stat' | 'lstat' | 'realpath' | 'readdir' | 'access' | 'exists';

/** A build, as long as it runs. Each method may hear of any path in the process. */
export interface FsListener {
  /** The caller gets the disk's text. */
  onRead(file: string): void;
  /** Throws to refuse. */
  onWrite(file: string): void;
}

/** One run of a loader or hook. While it is open, it hears in the place of all listeners. */
export interface FsScope extends FsListener {
  isOpen(): boolean;
  /** Undefined leaves the question to the disk. */
  answer(question: Question, file: string, options: unknown): unknown;
}

type Method = (...args: unknown[]) => unknown;
type Methods = Record<string, Method | undefined>;
/** Looks at a call's arguments, and may give its result. */
type Interceptor = (args: unknown[], scope: FsScope | undefined) => unknown;

const scopes = new AsyncLocalStorage<FsScope>();
const listeners = new Map<FsListener, number>();
const wrappers = new WeakMap<Method, Method>();
let undo: (() => void)[] = [];
let isBypassed = false;
let called: Method | undefined;

/** The wrapper that a listener or scope is being asked by. Its caller is the tool. */
export const calledWrapper = (): Method | undefined => called;

/** What `work` asks before it returns is answered by the disk, and is not noted. */
export function fromDisk<T>(work: () => T): T {
  const before = isBypassed;
  isBypassed = true;
  try {
    return work();
  } finally {
    isBypassed = before;
  }
}

/** Gives the function that stops it. */
export function listenToFs(listener: FsListener): () => void {
  if (listeners.size === 0) install();
  listeners.set(listener, (listeners.get(listener) ?? 0) + 1);
  let isStopped = false;
  return () => {
    if (isStopped) return;
    isStopped = true;
    listeners.set(listener, listeners.get(listener)! - 1);
    if (listeners.get(listener) === 0) listeners.delete(listener);
    if (listeners.size === 0) uninstall();
  };
}

/** The scope holds for all that `work` starts, as long as something listens. */
export const runInScope = <T>(scope: FsScope, work: () => T): T => scopes.run(scope, work);

function pathOf(given: unknown): string | undefined {
  if (given instanceof URL) return given.protocol === 'file:' ? fileURLToPath(given) : undefined;
  return typeof given === 'string' || Buffer.isBuffer(given) ? path.resolve(given.toString()) : undefined;
}

const tell =
  (event: keyof FsListener, position: number): Interceptor =>
  (args, scope) => {
    const file = pathOf(args[position]);
    if (file) for (const listener of scope ? [scope] : listeners.keys()) listener[event](file);
  };
const [reads, writes, writesSecond] = [tell('onRead', 0), tell('onWrite', 0), tell('onWrite', 1)];

const asks =
  (question: Question): Interceptor =>
  ([given, options], scope) => {
    const file = scope && pathOf(given);
    return file && scope.answer(question, file, typeof options === 'function' ? undefined : options);
  };

function opensToWrite(flags: unknown): boolean {
  if (typeof flags === 'number') return (flags & (fs.constants.O_WRONLY | fs.constants.O_RDWR)) !== 0;
  return typeof flags === 'string' && /[w+]/.test(flags);
}

const copies: Interceptor = (...call) => writesSecond(...call) ?? reads(...call);

/** Streams go through `open`. */
const INTERCEPTORS: Record<string, Interceptor> = {
  readFile: (args, scope) => (scope ? asks('readFile')(args, scope) : reads(args, scope)),
  stat: asks('stat'),
  lstat: asks('lstat'),
  realpath: asks('realpath'),
  readdir: asks('readdir'),
  access: asks('access'),
  open: (args, scope) => (opensToWrite(args[1]) ? writes : reads)(args, scope),
  writeFile: writes,
  truncate: writes,
  rename: writesSecond,
  copyFile: copies,
  cp: copies,
};

type Style = 'sync' | 'callback' | 'promise';

/** A tool may keep the wrapper, so there is one for each function, and it does nothing between builds. */
function wrap(original: Method, intercept: Interceptor, style: Style): Method {
  const wrapper = function (this: unknown, ...args: unknown[]): unknown {
    const callback = args.at(-1);
    if (isBypassed || listeners.size === 0 || (style === 'callback' && typeof callback !== 'function'))
      return original.apply(this, args);
    const store = scopes.getStore();
    const callOriginal = (): unknown => fromDisk(() => original.apply(this, args));
    let result: unknown;
    called = wrapper;
    try {
      result = fromDisk(() => intercept(args, store?.isOpen() ? store : undefined));
    } catch (error) {
      if (style === 'sync') throw error;
      return style === 'promise'
        ? Promise.reject(error as Error)
        : process.nextTick(callback as Method, error);
    }
    if (result === undefined) return callOriginal();
    if (style === 'callback') return process.nextTick(callback as Method, null, result);
    return style === 'promise' ? Promise.resolve(result) : result;
  };
  // Its name, `realpath.native`, and what `util.promisify` looks for.
  return Object.defineProperties(wrapper, Object.getOwnPropertyDescriptors(original));
}

function replace(owner: Methods, name: string, intercept: Interceptor, style: Style): void {
  const original = owner[name];
  if (typeof original !== 'function' || wrappers.get(original) === original) return;
  const wrapper = wrappers.get(original) ?? wrap(original, intercept, style);
  wrappers.set(original, wrapper).set(wrapper, wrapper);
  // Whoever has wrapped it since keeps their own.
  if (Reflect.set(owner, name, wrapper)) undo.push(() => owner[name] === wrapper && (owner[name] = original));
}

function install(): void {
  // graceful-fs, which fs-extra is built on, copies the functions when it is loaded.
  const { cache } = createRequire(__filename);
  const copiesOfFs = Object.keys(cache)
    .filter((file) => file.endsWith(`${path.sep}graceful-fs.js`))
    .map((file) => cache[file]?.exports as unknown);
  for (const owner of [fs, ...copiesOfFs].filter(isRecord) as Methods[]) {
    for (const [name, intercept] of Object.entries(INTERCEPTORS)) {
      replace(owner, name, intercept, 'callback');
      replace(owner, `${name}Sync`, intercept, 'sync');
    }
    replace(owner, 'existsSync', asks('exists'), 'sync');
  }
  for (const [name, intercept] of Object.entries(INTERCEPTORS))
    replace(fs.promises as object as Methods, name, intercept, 'promise');
  syncBuiltinESMExports();
}

function uninstall(): void {
  for (const putBack of undo) putBack();
  undo = [];
  syncBuiltinESMExports();
  scopes.disable();
}
