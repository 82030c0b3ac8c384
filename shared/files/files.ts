import nodeFs, { type Stats } from 'node:fs';
import path from 'node:path';
import { messageOf, VariantError } from '../errors';
import { describeObstacle } from './obstacle';
import { relativePath } from './paths';

/** The part of `node:fs` that a bundler's input file system also has. */
export interface FileSystem {
  statSync(path: string): Stats;
  readdirSync(path: string): string[];
  readFileSync(path: string): Buffer;
  readFile(path: string, callback: (error: Error | null, bytes: Buffer) => void): void;
}

export type DependencyKind = 'file' | 'folder' | 'missing';

export type Declare = (kind: DependencyKind, path: string) => void;

/** Where a file system that serves a variant keeps the one with the files as they were written. */
export const SOURCE_FILE_SYSTEM = Symbol.for('variant-loaders.sources');

/** A bundler's file system with no variant applied, or Node's if it cannot be read synchronously. */
export function sourceFileSystem(given: object | null | undefined): FileSystem {
  const fs = ((given as { [SOURCE_FILE_SYSTEM]?: object } | null)?.[SOURCE_FILE_SYSTEM] ??
    given) as Partial<FileSystem> | null;
  return fs?.statSync && fs.readFileSync && fs.readdirSync ? (fs as FileSystem) : nodeFs;
}

/** A file system in memory may have no inodes. */
export const isSameEntry = (a: Stats, b: Stats): boolean =>
  Boolean(a.ino) && a.ino === b.ino && a.dev === b.dev;

/** Bundlers cache the error for a missing file, and the frames of its stack would keep a whole build in memory. */
export function withoutStacks<T>(ask: () => T): T {
  const { stackTraceLimit } = Error;
  Reflect.set(Error, 'stackTraceLimit', 0);
  try {
    return ask();
  } finally {
    Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);
  }
}

/** Reads files, and declares each one as a dependency before anything can fail. */
export class Files {
  constructor(
    private readonly fs: FileSystem,
    private readonly root: string,
    private readonly declare: Declare,
  ) {}

  exists(file: string): boolean {
    const stats = this.stat(file);
    if (stats?.isDirectory()) throw new VariantError(`${this.nameOf(file)} is a folder. Name a file.`);
    this.declare(stats ? 'file' : 'missing', file);
    return stats !== undefined;
  }

  readSync(file: string): Buffer {
    this.declare('file', file);
    try {
      return withoutStacks(() => this.fs.readFileSync(file));
    } catch (error) {
      throw this.unreadable(file, error);
    }
  }

  read(file: string): Promise<Buffer> {
    this.declare('file', file);
    return new Promise((resolve, reject) => {
      this.fs.readFile(file, (error, bytes) =>
        error ? reject(this.unreadable(file, error)) : resolve(bytes),
      );
    });
  }

  /**
   * The files below `folder`, sorted, leaving out nested `node_modules` and `.git`. A broken link and a folder that
   * cannot be read are listed as files, so that they fail only whoever reads them.
   */
  list(folder: string): string[] {
    const stats = this.stat(folder);
    this.declare(!stats ? 'missing' : stats.isDirectory() ? 'folder' : 'file', folder);
    return stats ? this.walk(folder, []) : [];
  }

  private walk(entry: string, ancestors: Stats[]): string[] {
    let stats: Stats;
    let names: string[];
    try {
      stats = this.fs.statSync(entry);
      if (!stats.isDirectory()) return [entry];
      names = this.fs.readdirSync(entry);
    } catch {
      return [entry];
    }
    if (ancestors.some((ancestor) => isSameEntry(ancestor, stats))) return [];
    return names
      .filter((name) => name !== 'node_modules' && name !== '.git')
      .sort()
      .flatMap((name) => this.walk(path.join(entry, name), [...ancestors, stats]));
  }

  private stat(file: string): Stats | undefined {
    try {
      return withoutStacks(() => this.fs.statSync(file));
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'ENOENT' || code === 'ENOTDIR') return undefined;
      this.declare('file', file);
      throw this.unreadable(file, error);
    }
  }

  private unreadable(file: string, error: unknown): VariantError {
    const cause = (error as NodeJS.ErrnoException).code ?? messageOf(error);
    return new VariantError(
      describeObstacle(file, this.root) ??
        `${this.nameOf(file)} cannot be read (${cause}). Check the file and its permissions.`,
    );
  }

  private nameOf(file: string): string {
    return relativePath(this.root, file);
  }
}
