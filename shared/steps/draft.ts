import { applyEdits, type Edit } from '../text/edits';
import type { VariantError } from '../errors';
import type { Job, Source } from './job';
import { mapEdits, readMap, type SourceMap } from '../text/sourceMaps';
import { nameOfSource } from './step';
import { decodeText, encodeText, requireUnicode, type DecodedText } from '../text/encoding';

/** A file's text while a loader edits it. Takes care of the encoding and the source map. */
export class Draft {
  text: string;
  private readonly decoded: DecodedText;
  private map: SourceMap | undefined;
  private isOverwritten = false;

  constructor(
    private readonly source: Source,
    private readonly job: Job,
  ) {
    this.decoded = decodeText(source.content);
    this.text = this.decoded.text;
    this.map = job.sourceMap ? readMap(source.map) : undefined;
  }

  edit(edits: readonly Edit[]): void {
    if (edits.length === 0) return;
    // Which bytes stand for other letters in the file's code page is unknown.
    if (this.decoded.encoding === 'legacy' && edits.some(({ text }) => /[^\0-\x7f]/.test(text))) {
      requireUnicode(this.decoded);
    }
    if (this.job.sourceMap) this.map = mapEdits(this.text, edits, this.source.origin, this.map);
    this.text = applyEdits(this.text, edits);
  }

  /** For a change that moves no character, and so needs no map of its own. */
  overwrite(text: string, reviseMap: (map: SourceMap) => SourceMap): void {
    this.map &&= reviseMap(this.map);
    this.text = text;
    this.isOverwritten = true;
  }

  warn(warning: VariantError): void {
    this.job.dependsOn('options');
    this.job.warn(warning.inFile(nameOfSource(this.source, this.job)));
  }

  finish(): Source {
    if (!this.isOverwritten && this.text === this.decoded.text) return this.source;
    const changed = { text: this.text, encoding: this.decoded.encoding, hasBom: this.decoded.hasBom };
    const isPlain = changed.encoding === 'utf8' && !changed.hasBom;
    const content = !isPlain && this.job.keepsEncoding() ? encodeText(changed) : requireUnicode(changed);
    return { content, map: this.map, origin: this.source.origin };
  }
}
