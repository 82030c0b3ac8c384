import type { Matcher } from '../../shared/files/globs';

/** A suffix stands before this. Tools know the longer ones by their whole ending. */
const EXTENSION =
  /(?<=[^\\/])(?:\.d(?=\.[cm]?ts$)|\.module(?=\.(?:css|s[ac]ss|less|styl)$)|\.svelte(?=\.[jt]s$))?\.[^.\\/]+$/;
const TEST_ENDING = /\.(?:test|spec|stories)$/;

export interface SuffixOptions {
  /** Later ones win. */
  own: readonly string[];
  /** Those that only other variants have. */
  others: readonly string[];
  appliesTo: Matcher;
}

function split(file: string): [stem: string, extension: string] {
  const end = EXTENSION.exec(file)?.index ?? file.length;
  return [file.slice(0, end), file.slice(end)];
}

/** Files such as `a.ios.ts`, which cover `a.ts` in its own folder. It knows names only, and no disk. */
export class Suffixes {
  /** Top first. */
  readonly own: string[];
  /** No variant has any. */
  readonly isEmpty: boolean;
  private readonly longestFirst: string[];

  constructor(private readonly options: SuffixOptions = { own: [], others: [], appliesTo: () => false }) {
    this.own = [...new Set(options.own.toReversed())];
    this.longestFirst = [...this.own, ...options.others].sort((a, b) => b.length - a.length);
    this.isEmpty = this.longestFirst.length === 0;
  }

  /** The names that can stand for a plain one, top first, and then itself. A name with no extension has no others. */
  formsOf(plain: string): string[] {
    if (this.own.length === 0) return [plain];
    const [stem, extension] = split(plain);
    const { appliesTo } = this.options;
    if (extension === '' || !appliesTo(plain)) return [plain];
    return [...this.own.map((suffix) => stem + suffix + extension).filter(appliesTo), plain];
  }

  /** For a watcher: where a new file would cover this one, or join its layers. A script may gain or lose JSX. */
  placesAround(file: string): string[] {
    if (this.own.length === 0) return [];
    const plain = this.plainOf(file);
    const twin = plain.replace(/(?<=\.[jt]s)x?$/, (x) => (x ? '' : 'x'));
    return [...new Set([plain, twin])]
      .flatMap((name) => this.formsOf(name).slice(0, -1))
      .filter((form) => form !== file);
  }

  /** The name that a file with one of the variant's suffixes stands for; for any other file, its own. */
  plainOf(file: string): string {
    const [suffix, ...more] = this.suffixesOf(file);
    if (suffix === undefined || more.length > 0 || !this.own.includes(suffix)) return file;
    const [stem, extension] = split(file);
    const plain = stem.slice(0, -suffix.length) + extension;
    return this.options.appliesTo(plain) ? plain : file;
  }

  /** Whether the variant knows the file by another name, or not at all. */
  hidesName(file: string): boolean {
    return this.plainOf(file) !== file || this.foreignSuffixOf(file) !== undefined;
  }

  /** The suffix that makes the file, or the test of such a file, no part of this variant. */
  foreignSuffixOf(file: string): string | undefined {
    if (this.options.others.length === 0) return undefined;
    const [stem, extension] = split(file);
    return this.suffixesOf(stem.replace(TEST_ENDING, '') + extension).find(
      (suffix) => !this.own.includes(suffix),
    );
  }

  /** Of any variant, the last first. */
  suffixesOf(file: string): string[] {
    if (this.isEmpty) return [];
    const [whole, extension] = split(file);
    const found: string[] = [];
    for (let stem = whole; extension !== ''; stem = stem.slice(0, -found.at(-1)!.length)) {
      // `.web.js` is a dot file, and has no suffix.
      const suffix = this.longestFirst.find(
        (one) => stem.endsWith(one) && /[^\\/]/.test(stem.at(-one.length - 1) ?? ''),
      );
      if (suffix === undefined) break;
      found.push(suffix);
    }
    return found.length > 0 && this.options.appliesTo(file) ? found : [];
  }
}
