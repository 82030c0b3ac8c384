// A tool that writes back what it read, as a formatter does, would put the variant's text over the source.
import fs from 'node:fs';
import path from 'node:path';
import { VariantError } from '../../shared/errors';
import { OwnFolder } from '../../shared/write';
import { unlessAbsent } from '../files/disk';
import type { View } from '../view';

interface Served {
  tool: string;
  content: Buffer;
  /** Undefined for a path that only an overlay has. */
  original: Buffer | undefined;
}

const readIfThere = (file: string): Buffer | undefined => unlessAbsent(() => fs.readFileSync(file));

/** What is left of a text whichever way it is formatted. */
const lettersOf = (content: Buffer): string => content.toString().replace(/[^\p{L}\p{N}]+/gu, '');

export class SourceGuard {
  private readonly served = new Map<string, Served>();
  private readonly refused = new Map<string, VariantError>();

  constructor(private readonly view: () => View) {}

  /** `tool` got `content` for the path, which is not what the disk has. */
  protect(file: string, content: Buffer, tool: string): void {
    if (!this.served.get(file)?.content.equals(content))
      this.served.set(file, { tool, content, original: readIfThere(file) });
  }

  refuseWrite(file: string): void {
    if (!this.served.has(file)) return;
    this.refused.set(file, this.describe(file, 'something then tried to write the file. That was refused'));
    throw this.refused.get(file)!;
  }

  /**
   * Ends a build. Gives the writes that were refused, as a tool may have swallowed the error.
   * If a write got past `fs`, and the file now holds the variant's text, its own is saved aside.
   */
  settle(): VariantError[] {
    for (const [file, { content, original }] of this.served) {
      const now = original && readIfThere(file);
      if (!now || now.equals(original)) continue;
      if (lettersOf(now) !== lettersOf(content) || lettersOf(now) === lettersOf(original)) continue;
      const copy = new OwnFolder(
        path.join(this.view().root, 'node_modules/.cache/variant-loaders/overwritten'),
      );
      const saved = copy.write(`${Date.now()}-${path.basename(file)}`, { content: original });
      this.refused.set(
        file,
        this.describe(file, `the file now holds that text. Its own is saved in ${saved}`),
      );
    }
    const errors = [...this.refused.values()];
    this.served.clear();
    this.refused.clear();
    return errors;
  }

  private describe(file: string, event: string): VariantError {
    const view = this.view();
    return new VariantError(
      `${this.served.get(file)!.tool} was given this file as variant "${view.name}" has it, and ${event}. ` +
        'Run tools that fix or format sources outside the build.',
    ).inFile(view.nameOf(file));
  }
}
