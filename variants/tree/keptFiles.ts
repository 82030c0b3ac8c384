// The files that git ignores and that a command needs all the same.
import fs from 'node:fs';
import path from 'node:path';
import { createMatcher, fixedStartOf, globFromRoot, type Matcher } from '../../shared/files/globs';
import { isWithin } from '../../shared/files/paths';
import { toList } from '../../shared/objects';
import { isSourceName } from '../files/listFiles';
import type { TreeProject } from './project';

const isEnvFile = (file: string): boolean => path.basename(file).startsWith('.env');

export class KeptFiles {
  /** Whether `keepIgnored` names the file. */
  readonly isNamed: Matcher;
  /** Where the patterns of `keepIgnored` begin. */
  private readonly starts: string[];

  constructor({ config, root }: TreeProject) {
    this.isNamed = createMatcher(config.keepIgnored, root);
    const startOf = (glob: string): string => path.resolve(root, fixedStartOf(globFromRoot(glob, root)));
    const patterns = toList(config.keepIgnored).filter((one) => !String(one).startsWith('!'));
    this.starts = [...new Set(patterns.map((one) => (typeof one === 'string' ? startOf(one) : root)))];
  }

  /** For a file or a folder. */
  mayHold(file: string): boolean {
    return isEnvFile(file) || this.starts.some((start) => isWithin(start, file) || isWithin(file, start));
  }

  /** A folder's sources, and these files too. */
  readonly extend = (top: string, sources: string[]): string[] => {
    const folders = new Set([top, ...sources.map((file) => path.dirname(file))]);
    const envFiles = [...folders].flatMap((folder) => filesIn(folder, false)).filter(isEnvFile);
    const starts = this.starts.flatMap((start) =>
      isWithin(top, start) ? start : isWithin(start, top) ? top : [],
    );
    const named = starts
      .flatMap((start) => (isFile(start) ? start : filesIn(start, true)))
      .filter(this.isNamed);
    return [...new Set([...sources, ...envFiles, ...named])];
  };
}

const isFile = (file: string): boolean => fs.existsSync(file) && fs.statSync(file).isFile();

function filesIn(folder: string, isDeep: boolean): string[] {
  let entries: fs.Dirent[];
  try {
    entries = fs.readdirSync(folder, { withFileTypes: true });
  } catch {
    // Not generated yet. The listing of sources tells of a folder that cannot be read.
    return [];
  }
  return entries.flatMap((entry) => {
    if (!isDeep && !entry.name.startsWith('.')) return [];
    const file = path.join(folder, entry.name);
    if (!isSourceName(entry.name)) return [];
    if (entry.isDirectory()) return isDeep ? filesIn(file, true) : [];
    return entry.isFile() || entry.isSymbolicLink() ? file : [];
  });
}
