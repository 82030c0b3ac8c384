// Where a script or a page names an asset, Vite reads it from the disk, so the name is changed to the variant's file.
import path from 'node:path';
import { isWithin, toSlashes } from '../../shared/files/paths';
import type { Edit } from '../../shared/text/edits';
import { isStylesheet, SCRIPT_EXTENSION } from '../../shared/text/languageOf';
import { hasScheme, requestFor, type Listener, type VariantBuild } from '../../variants';
import { splitQuery } from '../rollup/modules';
import type { Copies } from './copies';
import { mayServe } from './internals';
import type { Vite } from './types';

const COMMENT_OR_TAG =
  /<!--[^]*?-->|<(?:audio|embed|image|img|input|link|meta|object|source|track|use|video)\b(?:"[^"]*"|'[^']*'|[^'">])*>/gi;
const ATTRIBUTE =
  /\s(src|(?:xlink:)?href|poster|data|content|(?:image)?srcset)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]+))/dgi;

export class Assets {
  /** By module or page, the assets that it names. */
  readonly named = new Map<string, Set<string>>();

  constructor(
    private readonly build: VariantBuild,
    private readonly copies: Copies,
    private readonly config: Vite.ResolvedConfig,
  ) {}

  /** Whether Vite imports the module as a URL or as text. */
  isAsset(file: string, query: string): boolean {
    if (/[?&]raw\b/.test(query)) return true;
    if (/[?&]url\b/.test(query)) return !isStylesheet(file) && !/[?&](?:shared)?worker\b/.test(query);
    return /^(?:\?(?:no-)?inline|#.*)?$/.test(query) && this.config.assetsInclude(file);
  }

  /** For the dev server: a module that gives the URL of the asset's copy, if the variant changes the asset. */
  urlModule(file: string, query: string, listener: Listener): string | undefined {
    // A browser can ask for any path, and a copy must not get round `server.fs`.
    if (/[?&]raw\b/.test(query) || this.copies.ownerOf(file) || !mayServe(this.config, file))
      return undefined;
    const copy = this.copies.pathFor(file, listener);
    if (copy === file) return undefined;
    listener.addWatchFile(toSlashes(file));
    return `export { default } from ${JSON.stringify(toSlashes(copy) + query)};`;
  }

  /** The file to give Vite for a URL that `importer` holds. Undefined if it is the one that Vite would find. */
  relink(url: string, importer: string, listener: Listener, { isWorker = false } = {}): string | undefined {
    const { view } = this.build;
    const { root, publicDir } = this.config;
    const isRooted = url.startsWith('/');
    if (hasScheme(url) || (isRooted && publicDir && view.router.has(path.join(publicDir, url))))
      return undefined;
    const asked = path.join(isRooted ? root : path.dirname(importer), url);
    const original = path.join(path.dirname(view.pipeline.overlays.originalOf(importer)), url);
    const spelling = isWorker ? undefined : 'exact';
    const file =
      view.locate(asked, importer, spelling) ??
      (isRooted ? undefined : view.locate(original, importer, spelling));
    if (file === undefined) return undefined;
    if (file === false) return this.copies.emptyFor(asked);
    if (isWorker) return file === asked ? undefined : file;
    this.named.set(importer, (this.named.get(importer) ?? new Set<string>()).add(file));
    listener.addWatchFile(toSlashes(file));
    const copy = this.copies.pathFor(file, listener);
    return copy === asked ? undefined : copy;
  }

  /** Edits for the assets that a page's tags name. Its scripts and stylesheets are modules. */
  relinkPage(html: string, page: string, listener: Listener): Edit[] {
    const { command, root } = this.config;
    const urls = [...html.matchAll(COMMENT_OR_TAG)]
      .filter(([tag]) => !tag.startsWith('<!'))
      .flatMap((tag) =>
        [...tag[0].matchAll(ATTRIBUTE)].flatMap((attribute) => {
          const [start, end] = attribute.indices!.slice(2).find(Boolean)!;
          const pattern = /srcset/i.test(attribute[1]!) ? /(?<=^\s*|,\s*)[^\s,?#]+/g : /^[^?#]+/g;
          return [...tag[0].slice(start, end).matchAll(pattern)].map((url) => ({
            url: url[0],
            // Vite does not bundle such a stylesheet, but copies it.
            isCopied: /\s(?:media|disabled)\b/i.test(tag[0]),
            start: tag.index + start + url.index,
          }));
        }),
      );
    return urls.flatMap(({ url, isCopied, start }) => {
      const isModule =
        (isStylesheet(url) && !isCopied) || SCRIPT_EXTENSION.test(url) || url.endsWith('.html');
      const file = isModule ? undefined : this.relink(decode(url), page, listener);
      if (file === undefined) return [];
      const served = isWithin(root, file)
        ? requestFor(file, root).slice(1)
        : path.posix.join('/@fs', toSlashes(file));
      const text = encodeURI(command === 'build' ? requestFor(file, path.dirname(page)) : served).replaceAll(
        "'",
        '%27',
      );
      return { start, end: start + url.length, text };
    });
  }
}

export function decode(url: string): string {
  try {
    return decodeURI(splitQuery(url)[0]);
  } catch {
    return url;
  }
}
