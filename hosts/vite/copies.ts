import fs from 'node:fs';
import path from 'node:path';
import { digestOf } from '../../shared/files/fingerprint';
import { isWithin, toSlashes } from '../../shared/files/paths';
import { OwnFolder } from '../../shared/write';
import type { Listener, VariantBuild } from '../../variants/build';

/**
 * Vite reads assets and imported stylesheets straight from the disk. For one that the variant changes, it is given
 * a copy in its cache folder, and so still does the inlining, hashing and rebasing itself.
 */
export class Copies {
  /** The files that Vite was given as the variant has them. */
  readonly served = new Set<string>();
  /** For each copy's own folder, the file that it was made from. */
  private readonly sources = new Map<string, string>();

  constructor(
    private readonly session: VariantBuild,
    private readonly folder: string,
  ) {}

  /** The path for Vite to read in the place of a file that was located: a copy, or the file itself. */
  pathFor(file: string, listener: Listener, { isAlwaysCopied = false } = {}): string {
    this.served.add(file);
    const { content } = this.session.serve(file, listener, { isCopied: true }) ?? {};
    if (content === undefined && !isAlwaysCopied) return file;
    const bytes = content ?? fs.readFileSync(file);
    return this.write(file, file.endsWith('.css') ? this.rebaseScans(file, bytes) : bytes);
  }

  /** An empty file in the place of one that is swapped for nothing. */
  emptyFor(file: string): string {
    return this.write(path.join(this.folder, `empty${path.extname(file)}`), '');
  }

  /** Makes a copy look edited. */
  touch(copy: string, time: Date): void {
    if (fs.existsSync(copy)) new OwnFolder(this.folder).setTime(copy, time);
  }

  /** The file whose copy the path is, or lies beside. */
  ownerOf(file: string): string | undefined {
    return isWithin(this.folder, file) ? this.sources.get(this.homeOf(file)) : undefined;
  }

  /** The project's path for a copy, or for a path that was written relative to one. Any other is itself. */
  sourceOf(file: string): string {
    const owner = this.ownerOf(file);
    return owner
      ? path.resolve(
          path.dirname(owner),
          path.relative(path.dirname(this.placeOf(owner, this.homeOf(file))), file),
        )
      : file;
  }

  /** No resolver is asked about the folders that Tailwind is told to scan. */
  private rebaseScans(file: string, content: Buffer | string): Buffer | string {
    if (!content.includes('source')) return content;
    const back = toSlashes(
      path.relative(path.dirname(this.placeOf(file, path.join(this.folder, 'any'))), path.dirname(file)),
    );
    return content
      .toString()
      .replace(/(?<=(?:@source\s+(?:not\s+)?|\ssource\(\s*)['"])(?!\/)/g, () => `${back}/`);
  }

  private write(file: string, content: Buffer | string): string {
    const name = Buffer.from(digestOf(`${file}\0${digestOf(content)}`), 'base64').toString('hex', 0, 8);
    const home = path.join(this.folder, name);
    const copy = this.placeOf(file, home);
    this.sources.set(home, file);
    return fs.existsSync(copy) ? copy : new OwnFolder(this.folder).write(copy, { content });
  }

  /** The whole path is kept, so that no `../` leads out of the copy's own folder. */
  private placeOf(file: string, home: string): string {
    return path.join(home, file.slice(path.parse(file).root.length));
  }

  private homeOf(file: string): string {
    return path.join(this.folder, path.relative(this.folder, file).split(path.sep)[0]!);
  }
}
