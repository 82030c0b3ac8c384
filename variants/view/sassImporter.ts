import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { decodeLeniently } from '../../shared/text/encoding';
import { findPartial, sassStemOf } from '../layers/findPartial';
import { hasScheme } from '../layers/requests';
import type { Observer, View } from '.';

/** What a host tells the importer about one stylesheet. */
export interface SassHost {
  /** The stylesheet that Sass starts from. */
  entry: string;
  loadPaths: readonly string[];
  observer: Observer;
  /** The host's own way to find an alias or a package. */
  resolve?(name: string, importer: string): Promise<string | undefined>;
  /** Told of each lookup. `asked` is a path in the base layer; `found` is undefined if no layer has it. */
  onLookup?(asked: string, importer: string, found: string | false | undefined): void;
  onLoad?(file: string, text: string): void;
}

const EMPTY = 'variant-loaders:empty';
const LOAD_RULE = /(@(use|forward|import)\s+(["']))([^"'?#:\n]+)(?=\3)/g;
const SYNTAXES: Record<string, 'indented' | 'css'> = { '.sass': 'indented', '.css': 'css' };

/** An importer for Sass's modern API that loads partials through a view. */
export class SassImporter {
  /** Files that took another's place, and so may load it. */
  private readonly standIns = new Set<string>();

  constructor(
    private readonly view: View,
    private readonly host: SassHost,
  ) {}

  readonly canonicalize = async (
    url: string,
    { fromImport, containingUrl }: { fromImport: boolean; containingUrl?: URL | null },
  ): Promise<URL | null> => {
    const importer = containingUrl?.protocol === 'file:' ? fileURLToPath(containingUrl) : this.host.entry;
    let found: string | false | undefined;
    if (url.startsWith('file:')) {
      const marked = new URL(url).searchParams.get('from');
      const asker = marked ? path.resolve(this.view.root, Buffer.from(marked, 'hex').toString()) : importer;
      found = this.find(fileURLToPath(url), fromImport, asker);
    } else if (!hasScheme(url)) {
      found = await this.findByName(decodeURIComponent(url), fromImport, importer);
    }
    return found === undefined ? null : found === false ? new URL(EMPTY) : pathToFileURL(found);
  };

  readonly load = (
    url: URL,
  ): { contents: string; syntax: 'scss' | 'indented' | 'css'; sourceMapUrl: URL } => {
    if (url.href === EMPTY) return { contents: '', syntax: 'scss', sourceMapUrl: url };
    const file = fileURLToPath(url);
    const { content, origin } = this.view.observe(this.host.observer, () => this.view.run(file));
    const text = decodeLeniently(content);
    this.host.onLoad?.(file, text);
    return {
      contents: this.markSelfImports(text, file),
      syntax: SYNTAXES[path.extname(file)] ?? 'scss',
      sourceMapUrl: pathToFileURL(origin),
    };
  };

  private find(stem: string, fromImport: boolean, importer: string): string | false | undefined {
    const { view, host } = this;
    return view.observe(host.observer, () => {
      const partial = findPartial(stem, fromImport, view.layers);
      const found = partial && view.locate(partial, importer);
      if (found && found !== partial) this.standIns.add(found);
      host.onLookup?.(view.layers.overlays.originalOf(partial ?? stem), importer, found);
      return found;
    });
  }

  /** An alias, a package or a load path. Files that the variant cannot change are left to the host. */
  private async findByName(
    name: string,
    fromImport: boolean,
    importer: string,
  ): Promise<string | false | undefined> {
    const resolved = await this.host.resolve?.(name, importer);
    if (resolved) {
      return this.view.pipeline.mayChange(resolved)
        ? this.find(sassStemOf(resolved), fromImport, importer)
        : undefined;
    }
    for (const folder of this.host.loadPaths) {
      const found = this.find(path.resolve(folder, name), fromImport, importer);
      if (found !== undefined) return found;
    }
    return undefined;
  }

  /** Sass does not say which file a relative load comes from, so a load of the file's own original is marked. */
  private markSelfImports(text: string, file: string): string {
    const { view } = this;
    if (!view.layers.overlays.standsIn(file) && !this.standIns.has(file)) return text;
    return text.replace(LOAD_RULE, (rule, _start, keyword: string, _quote, url: string) => {
      const partial = findPartial(path.resolve(path.dirname(file), url), keyword === 'import', view.layers);
      return !partial || view.locate(partial, file) === view.locate(partial)
        ? rule
        : `${rule}?from=${Buffer.from(path.relative(view.root, file)).toString('hex')}`;
    });
  }
}
