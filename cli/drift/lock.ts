// variants.lock.json. docs/upkeep.md describes its format.
import fs from 'node:fs';
import path from 'node:path';
import { messageOf, VariantError } from '../../shared/errors';
import { displayPath, relativePath } from '../../shared/files/paths';
import { getOrCreate, isRecord } from '../../shared/objects';
import { decodeText } from '../../shared/text/encoding';
import type { Rewrite } from '../../shared/write';
import { LOCK_NAME } from '../../variants';

const VERSION = 1;

export interface Entry {
  /** Absolute, as `original` is. */
  cover: string;
  original: string;
  hash: string;
}

export class Lock {
  readonly file: string;
  private readonly bytes: Buffer | undefined;
  private readonly hashes = new Map<string, Map<string, string>>();

  constructor(private readonly root: string) {
    this.file = path.join(root, LOCK_NAME);
    this.bytes = fs.existsSync(this.file) ? fs.readFileSync(this.file) : undefined;
    if (this.bytes) this.read(decodeText(this.bytes).text);
  }

  get exists(): boolean {
    return this.bytes !== undefined;
  }

  entries(): Entry[] {
    return [...this.hashes].flatMap(([cover, originals]) =>
      Array.from(originals, ([original, hash]) => ({ cover, original, hash })),
    );
  }

  hashOf(cover: string, original: string): string | undefined {
    return this.hashes.get(cover)?.get(original);
  }

  set({ cover, original, hash }: Entry): void {
    getOrCreate(this.hashes, cover, () => new Map()).set(original, hash);
  }

  delete({ cover, original }: Omit<Entry, 'hash'>): void {
    this.hashes.get(cover)?.delete(original);
    if (this.hashes.get(cover)?.size === 0) this.hashes.delete(cover);
  }

  /** Lines that never change stand between any two covering files, so git merges edits of both. */
  toRewrite(): Rewrite {
    const sorted = <From, To>(map: Map<string, From>, convert: (value: From) => To): Record<string, To> =>
      Object.fromEntries(
        Array.from(map, ([file, value]) => [relativePath(this.root, file), convert(value)] as const).sort(
          ([a], [b]) => (a < b ? -1 : 1),
        ),
      );
    const files = sorted(this.hashes, (originals) => sorted(originals, String));
    const text = `${JSON.stringify({ version: VERSION, files }, null, 2)}\n`;
    const after = this.bytes?.includes('\r\n') ? text.replaceAll('\n', '\r\n') : text;
    return { path: this.file, before: this.bytes, after };
  }

  private read(text: string): void {
    const fault = (reason: string): VariantError => new VariantError(reason).inFile(displayPath(this.file));
    const broken = (cause: string): VariantError =>
      fault(`The lock is broken: ${cause}. Restore it from git, or delete it and run "drift --accept".`);
    if (/^<{7} /m.test(text)) throw fault('The lock has an unresolved git conflict. Resolve it.');
    let lock: unknown;
    try {
      lock = JSON.parse(text);
    } catch (error) {
      throw broken(`it is not JSON (${messageOf(error).replace(/\s+/g, ' ')})`);
    }
    const { version, files } = isRecord(lock) ? lock : ({} as Record<string, unknown>);
    if (typeof version === 'number' && version > VERSION)
      throw fault(
        `The lock has format ${version}, which is newer than this release reads. Update variant-loaders.`,
      );
    if (version !== VERSION || !isRecord(files)) throw broken(`it needs "version": ${VERSION} and "files"`);

    for (const [cover, originals] of Object.entries(files)) {
      if (!isRecord(originals)) throw broken(`the entry of ${cover} is not an object`);
      for (const [original, hash] of Object.entries(originals)) {
        if (typeof hash !== 'string' || !/^[\da-f]{40}$/.test(hash))
          throw broken(`the entry of ${cover} has no hash for ${original}`);
        this.set({
          cover: path.resolve(this.root, cover),
          original: path.resolve(this.root, original),
          hash,
        });
      }
    }
  }
}
