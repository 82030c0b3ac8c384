import fs from 'node:fs';
import path from 'node:path';
import { digestOf } from '../../../shared/files/fingerprint';
import { displayPath, isWithin } from '../../../shared/files/paths';
import { TREES_FOLDER } from '../../../variants';

const PASSED_OVER = new Set(['node_modules', '.git', TREES_FOLDER]);

/**
 * The project's files that the webpack config writes, itself or through another program. webpack compares a module
 * by its content, but other tools keep a file such as .browserslistrc for good, or until its time stamp changes.
 */
export class WrittenFiles {
  private readonly before: Map<string, string>;
  private written: string[] = [];
  private firstContents: string[] | undefined;

  constructor(private readonly root: string) {
    this.before = stampsIn(root);
  }

  /** Call it once the config has run for every variant. */
  find(outputs: string[]): void {
    const after = stampsIn(this.root);
    this.written = [...new Set([...this.before.keys(), ...after.keys()])].filter(
      (file) =>
        this.before.get(file) !== after.get(file) && !outputs.some((folder) => isWithin(folder, file)),
    );
    this.before.clear();
  }

  /** Call it before each build. `isOnlyModule` says that nothing but webpack has had a use for the file. */
  findReasonToIsolate(isOnlyModule: (file: string) => boolean): string | undefined {
    const contents = this.written.map(contentOf);
    const first = (this.firstContents ??= contents);
    const file = this.written.find((one, index) => contents[index] !== first[index] && !isOnlyModule(one));
    return file && `the webpack config writes ${displayPath(file)} anew for each variant`;
  }
}

/** The system sets `ctime` at every write, and a copy that keeps the other stamps cannot keep this one. */
function stampsIn(folder: string, stamps = new Map<string, string>()): Map<string, string> {
  for (const name of orNothing(() => fs.readdirSync(folder)) ?? []) {
    if (PASSED_OVER.has(name)) continue;
    const file = path.join(folder, name);
    const stats = orNothing(() => fs.lstatSync(file));
    if (stats?.isDirectory()) stampsIn(file, stamps);
    else if (stats) stamps.set(file, [stats.ctimeMs, stats.ino, stats.size].join());
  }
  return stamps;
}

/** Of a link, also where it leads. */
const contentOf = (file: string): string =>
  [orNothing(() => fs.readlinkSync(file)), orNothing(() => digestOf(fs.readFileSync(file)))].join();

/** What cannot be read here, no tool can read. */
function orNothing<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
