import fs from 'node:fs';
import path from 'node:path';
import { digestOf } from '../../shared/files/fingerprint';
import { isWithin, toSlashes } from '../../shared/files/paths';
import { getOrCreate } from '../../shared/objects';
import { OwnFolder } from '../../shared/write';
import { fromDisk, type Listener, type VariantBuild } from '../../variants';

/**
 * Copies in Vite's cache folder of files as the variant has them. Node's `fs` is not enough: Less runs in another thread,
 * the dev server sends assets by their paths, and Sass must be able to tell an overlay from the file that it imports.
 */
export class Copies {
  /** The files that Vite was given as the variant has them, each with the others that it was made from. */
  readonly served = new Map<string, Set<string>>();
  /** For each copy's own folder, the file that it was made from. */
  private readonly sources = new Map<string, string>();

  constructor(
    private readonly build: VariantBuild,
    private readonly folder: string,
  ) {}

  /** The path for Vite to read in the place of a file that was located: a copy, or the file itself. */
  pathFor(file: string, listener: Listener, { isAlwaysCopied = false } = {}): string {
    const parts = getOrCreate(this.served, file, () => new Set<string>());
    const addWatchFile = (other: string): void => void (parts.add(other) && listener.addWatchFile(other));
    const warn = (message: string): void => listener.warn(message);
    const { content } = this.build.serve(file, { addWatchFile, warn }, { isCopied: true }) ?? {};
    // At the path of a file that is covered, `fs` would give the overlay's.
    const isTop = (): boolean => this.build.view.locate(file, undefined, 'exact') === file;
    if (content === undefined && !isAlwaysCopied && isTop()) return file;
    const bytes = content ?? fromDisk(() => fs.readFileSync(file));
    return this.write(file, file.endsWith('.css') ? this.rebaseScans(file, bytes) : bytes);
  }

  /** An empty file in the place of one that is swapped for nothing. */
  emptyFor(file: string): string {
    return this.write(path.join(this.folder, `empty${path.extname(file)}`), '');
  }

  /** Makes a copy look edited. */
  touch(copy: string): void {
    if (fs.existsSync(copy)) new OwnFolder(this.folder).setTime(copy, new Date());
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
