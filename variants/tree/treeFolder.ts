// A variant's tree on disk: which of its files are ours, and whether they are as we wrote them.
import fs from 'node:fs';
import path from 'node:path';
import { digestOf } from '../../shared/files/fingerprint';
import { displayPath } from '../../shared/files/paths';
import { isRecord } from '../../shared/objects';
import { OwnFolder, type Content } from '../../shared/write';
import { unlessAbsent } from '../files/disk';
import type { Keys } from './freshness';
import { folderNameOf, savedOf, stateOf, treesOf } from './places';
import { digestOfFile, digestOfLink, type TreeRecord } from './planFile';
import type { Problem } from './problems';
import { stampFrom, statOf } from './stamps';

export interface Change {
  name: string;
  digest: string;
  content: Content;
}

/** What one run leaves for the next. If it cannot be read, the tree is made again. */
export interface TreeState extends Keys {
  /** Of the variant's settings. */
  key: string;
  records: Record<string, TreeRecord>;
  problems: Problem[];
  notes: string[];
  /** The command's files that were searched for forbidden text, each with its stamp. */
  searched: Record<string, string>;
}

type Written = [digest: string, stamp: string];

const FORMAT = 1;

export const emptyState = (key: string): TreeState => ({
  key,
  records: {},
  problems: [],
  notes: [],
  searched: {},
});

export class TreeFolder {
  readonly own: OwnFolder;
  /** What happened to files that someone else had changed. The caller takes them out. */
  readonly notes: string[] = [];
  private readonly trees: OwnFolder;
  private written = new Map<string, Written>();
  /** What the state file holds, while no file has changed since. */
  private stored: TreeState | undefined;

  constructor(
    root: string,
    private readonly variant: string,
  ) {
    this.trees = treesOf(root);
    this.own = new OwnFolder(path.join(this.trees.path, folderNameOf(variant)));
  }

  /** Gives the last run's state, if the tree was made with these settings. Otherwise the tree is emptied. */
  open(key: string): TreeState {
    const stored = (this.stored = this.readState());
    const stats = statOf(this.own.path, 'lstatSync');
    const isForeign =
      stats && (!stats.isDirectory() || (!stored && fs.readdirSync(this.own.path).length > 0));
    if (isForeign) this.saveAside('', 'was not made by run');
    this.written = new Map(Object.entries(stored?.written ?? {}));
    this.adoptJournal();
    const checked = new Set<string>();
    for (const name of this.written.keys()) this.clearWay(name, checked);
    if (stored?.key === key) return stored;

    const state = emptyState(key);
    this.own.remove('.');
    this.written.clear();
    this.store(state);
    return state;
  }

  isOurs(name: string): boolean {
    return this.written.has(name);
  }

  digestOf(name: string): string | undefined {
    return this.written.get(name)?.[0];
  }

  /** Writes `changes`, and removes our files that `isWanted` refuses. */
  apply(changes: Change[], isWanted: (name: string) => boolean): void {
    const checked = new Set<string>();
    for (const name of this.written.keys()) {
      if (isWanted(name)) continue;
      if (this.clearWay(name, checked)) this.own.remove(name);
      this.written.delete(name);
      this.own.removeIfEmpty(path.dirname(name));
    }
    if (changes.length === 0) return;
    // If this run is killed, the next must know these files for ours.
    const lines = changes.map(({ name, digest }) => `\n${JSON.stringify([name, digest])}`);
    this.trees.append(stateOf(this.variant, 'journal'), lines.join(''));
    const create = fs.existsSync(this.own.path) ? undefined : this.own.creator();
    for (const { name, digest, content } of changes) {
      const file =
        create?.(name, content) ??
        this.own[this.clearWay(name, checked, digest) ? 'update' : 'write'](name, content);
      this.written.set(name, [digest, stampFrom(fs.lstatSync(file))]);
    }
  }

  /** Our files that are no longer as we wrote them. */
  findEdited(): string[] {
    return [...this.written.keys()].filter((name) => this.inspect(name) === 'edited');
  }

  store(state: TreeState): void {
    if (state === this.stored) return;
    const content = JSON.stringify({ ...state, format: FORMAT, written: Object.fromEntries(this.written) });
    this.trees.write(stateOf(this.variant, 'state.json'), { content });
    this.trees.remove(stateOf(this.variant, 'journal'));
    this.stored = state;
  }

  /** Moves aside whatever is at the name, or on the way to it, and is not ours. True if our own file is there. */
  private clearWay(name: string, checked: Set<string>, wanted?: string): boolean {
    this.clearFolder(path.posix.dirname(name), checked);
    const status = this.inspect(name, wanted);
    if (status === 'edited')
      this.saveAside(name, this.written.has(name) ? 'was edited in the tree' : 'was in the way');
    if (status !== 'ours') this.written.delete(name);
    return status === 'ours';
  }

  /** A link in a folder's place would show the command other files than the variant's. */
  private clearFolder(folder: string, checked: Set<string>): void {
    if (folder === '.' || checked.has(folder)) return;
    checked.add(folder);
    this.clearFolder(path.posix.dirname(folder), checked);
    if (statOf(path.join(this.own.path, folder), 'lstatSync')?.isDirectory() === false)
      this.saveAside(folder, 'was in the place of a folder');
  }

  private inspect(name: string, wanted?: string): 'ours' | 'missing' | 'edited' {
    const file = `${this.own.path}/${name}`;
    const stats = statOf(file, 'lstatSync');
    if (!stats) return 'missing';
    const [digest, stamp] = this.written.get(name) ?? [];
    if (stampFrom(stats) === stamp) return 'ours';
    const found = digestOnDisk(file, stats);
    if (found === undefined || (found !== digest && found !== wanted)) return 'edited';
    this.written.set(name, [found, stampFrom(stats)]);
    this.stored = undefined;
    return 'ours';
  }

  /** A tool that makes the same edit on each run fills one folder, not many. */
  private saveAside(name: string, reason: string): void {
    const file = path.join(this.own.path, name);
    const stats = fs.lstatSync(file);
    const digest = digestOf(name + (digestOnDisk(file, stats) ?? `${Date.now()} ${stampFrom(stats)}`));
    const folder = Buffer.from(digest, 'base64').toString('hex', 0, 5);
    const saved = path.join(this.trees.path, savedOf(this.variant), folder, name || 'tree');
    this.trees.move(file, saved);
    const remedy = this.written.has(name) ? ' Make the change in the source.' : '';
    this.notes.push(`${displayPath(file)} ${reason}, and is saved as ${displayPath(saved)}.${remedy}`);
  }

  private readState(): (TreeState & { written: Record<string, Written> }) | undefined {
    try {
      const text = fs.readFileSync(path.join(this.trees.path, stateOf(this.variant, 'state.json')), 'utf8');
      const state: unknown = JSON.parse(text);
      const isWhole =
        isRecord(state) &&
        state.format === FORMAT &&
        [state.written, state.records, state.searched].every(isRecord) &&
        Array.isArray(state.problems);
      return isWhole ? (state as unknown as ReturnType<TreeFolder['readState']>) : undefined;
    } catch {
      return undefined;
    }
  }

  /** Takes over the files that a killed run wrote. */
  private adoptJournal(): void {
    const journal = unlessAbsent(() =>
      fs.readFileSync(path.join(this.trees.path, stateOf(this.variant, 'journal')), 'utf8'),
    );
    for (const line of journal?.split('\n') ?? []) {
      // The last line may be cut short.
      if (!line.endsWith('"]')) continue;
      const [name, digest] = JSON.parse(line) as [string, string];
      this.inspect(name, digest);
    }
  }
}

function digestOnDisk(file: string, stats: fs.Stats): string | undefined {
  if (stats.isSymbolicLink()) return digestOfLink(fs.readlinkSync(file));
  return stats.isFile() ? digestOfFile(fs.readFileSync(file), stats.mode) : undefined;
}
