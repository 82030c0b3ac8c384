/*
 * Rspack keeps modules and resolved imports from build to build, and asks no plugin whether they still hold. So what we
 * did for each file is kept here for as long, and a disk cache is used only together with our own record of it.
 */
import fs from 'node:fs';
import path from 'node:path';
import { OwnFolder } from '../../../shared/write';
import { digestOf } from '../../../shared/files/fingerprint';
import { crypto } from '../../../shared/libraries';
import { getOrCreate } from '../../../shared/objects';
import { unlessAbsent } from '../../../variants/files/disk';
import { NAME, type Compilation, type Compiler } from './types';

/** JSON, by topic and then by any key. */
type Facts = Record<string, Record<string, unknown>>;

interface Saved {
  /** Part of the cache's version. */
  salt: string;
  stamp: string;
  awaited: string[];
  files: [file: string, digest: string, facts: Facts][];
}

interface DiskCache {
  type?: string;
  version?: string;
  readonly?: boolean;
  storage: { location?: string; directory: string };
}

/** Stands for all that results depend on besides files. Undefined if nothing can, as for a user's function. */
type Stamp = () => string | undefined;

const memories = new WeakMap<Compiler, Memory>();

export const memoryOf = (compiler: Compiler): Memory =>
  getOrCreate(memories, compiler, () => new Memory(compiler));

export class Memory {
  /** Tells this disk cache from those of other variants. */
  cacheName: string | undefined;
  /** Paths that an import was looked for at in vain, and that Rspack does not know to wait for. */
  readonly awaited = new Set<string>();
  private readonly files = new Map<string, Facts>();
  private readonly touched = new Set<string>();
  private readonly stamps: Stamp[] = [];

  constructor(compiler: Compiler) {
    // By then the options have their defaults.
    compiler.hooks.environment.tap(NAME, () => this.joinDiskCache(compiler));
    compiler.hooks.thisCompilation.tap({ name: NAME, stage: -Infinity }, () => {
      this.touched.clear();
      for (const file of changesIn(compiler)) this.files.delete(file);
    });
  }

  dependOn(stamp: Stamp): void {
    this.stamps.push(stamp);
  }

  /** Holds until `file` changes. '' is for what belongs to no file. */
  remember(file: string, topic: string, key: string, fact: unknown): void {
    (getOrCreate(this.files, file, (): Facts => ({}))[topic] ??= {})[key] = fact;
    this.touched.add(file);
  }

  forget(topic: string): void {
    for (const facts of this.files.values()) delete facts[topic];
  }

  /** By file, for the files that the build still uses. */
  recall<Fact>(topic: string, compilation: Compilation): Map<string, Fact[]> {
    const recalled = new Map<string, Fact[]>();
    for (const [file, { [topic]: facts }] of this.files) {
      if (facts && (file === '' || this.touched.has(file) || compilation.fileDependencies.has(file)))
        recalled.set(file, Object.values(facts) as Fact[]);
    }
    return recalled;
  }

  private stamp(): string {
    return digestOf(this.stamps.map((stamp) => stamp() ?? crypto().randomUUID()).join('\0'));
  }

  private joinDiskCache(compiler: Compiler): void {
    // Rspack 1 has the option among its experiments.
    const { options, rspack } = compiler;
    const isFirst = rspack.rspackVersion.startsWith('1.');
    const cache = (isFirst ? Reflect.get(options.experiments, 'cache') : options.cache) as
      DiskCache | undefined;
    if (cache?.type !== 'persistent') return;
    const place = cache.storage.location === undefined ? 'directory' : 'location';
    const folder = cache.storage[place] + (this.cacheName ? `-${encodeURIComponent(this.cacheName)}` : '');
    const file = `${folder}.${NAME}.json`;
    let stamp = this.stamp();
    const salt = this.load(file, stamp) ?? crypto().randomUUID();
    cache.storage = { ...cache.storage, [place]: folder };
    cache.version = `${cache.version ?? ''}|${salt}`;
    if (cache.readonly) return;

    compiler.hooks.thisCompilation.tap(NAME, () => void (stamp = this.stamp()));
    compiler.hooks.done.tap(NAME, () => {
      const files = [...this.files].map(([name, facts]) => [name, digestOfFile(name), facts]);
      const content = JSON.stringify({ salt, stamp, awaited: [...this.awaited], files });
      new OwnFolder(path.dirname(file)).write(file, { content });
    });
  }

  /** Gives the salt, if the cache can still be used. */
  private load(file: string, stamp: string): string | undefined {
    let saved: Saved;
    try {
      saved = JSON.parse(fs.readFileSync(file, 'utf8')) as Saved;
    } catch {
      return undefined;
    }
    if (saved.stamp !== stamp || saved.awaited.some((awaited) => fs.existsSync(awaited))) return undefined;
    for (const awaited of saved.awaited) this.awaited.add(awaited);
    for (const [name, digest, facts] of saved.files)
      if (digest === digestOfFile(name)) this.files.set(name, facts);
    return saved.salt;
  }
}

export const changesIn = ({ modifiedFiles = new Set(), removedFiles = new Set() }: Compiler): string[] => [
  ...modifiedFiles,
  ...removedFiles,
];

const digestOfFile = (file: string): string =>
  path.isAbsolute(file) ? digestOf(unlessAbsent(() => fs.readFileSync(file)) ?? '') : '';
