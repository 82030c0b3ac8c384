// Turbopack's resolver takes no plugins. A covered file keeps its path and is given its overlay's content, which works
// however it was reached. Imports are rewritten only where that cannot do.
import path from 'node:path';
import type { Edit } from '../../../shared/text/edits';
import { decodeLeniently } from '../../../shared/text/encoding';
import {
  findFile,
  findImports,
  isPathRequest,
  loadFile,
  requestFor,
  resolveImport,
  routeImport,
  type Import,
  type Routed,
  type View,
} from '../../../variants';
import type { App } from '../app';
import type { Load } from '../journal';
import { cannotHonour, changeWithin } from '../onDisk';
import { followAlias, loaderOptionsOf, type LoaderOptions } from './options';

/** Asks for the file itself, whatever covers it. */
export const BENEATH = 'variant-beneath';

const EMPTY_SCRIPT = 'data:text/javascript,module.exports={}';
const FONT = /\.(?:woff2?|[ot]tf|eot)$/;
/** What follows the request of an import that chooses its own loader, and so goes past ours. */
const OWN_LOADER = /^[^'"`]*['"`]\s*(?:,\s*\{\s*)?with\s*:?\s*\{[^}]*\bturbopack(?:Loader|ModuleType)/;

export interface Importer {
  view: View;
  options: LoaderOptions;
  /** The path under which Turbopack has the text, and from which it resolves. */
  place: string;
  load: Load;
}

const importsIn = (code: string, file: string): Import[] => findImports(code, file.replace(/\.mdx$/, '.jsx'));

/** In CSS, `logo.svg` is a relative path. */
const placesOf = (options: LoaderOptions, request: string, isStyle: boolean, importer: string): string[] => [
  ...(isStyle || isPathRequest(request) ? [path.resolve(path.dirname(importer), request)] : []),
  ...(isPathRequest(request) ? [] : followAlias(options, request)),
];

/** What Turbopack would find among the project's files. */
const findOnDisk = (
  view: View,
  options: LoaderOptions,
  { request, isStyle }: Pick<Import, 'request' | 'isStyle'>,
  importer: string,
): string | undefined =>
  placesOf(options, request, isStyle, importer)
    .map((place) => findFile(place, isStyle, view.disk.isFile))
    .find(Boolean);

const route = (
  view: View,
  options: LoaderOptions,
  { request, isStyle }: Import,
  issuer: string,
): Routed<string> | undefined =>
  routeImport<string>(
    view,
    { request, issuer },
    {
      resolve(name, importer) {
        const file = findOnDisk(view, options, { request: name, isStyle }, importer);
        // A swap's target may be a package, which Turbopack finds by its name.
        return file || (name !== request && !isPathRequest(name)) ? { answer: name, file } : undefined;
      },
      placesOf: () => placesOf(options, request, isStyle, view.pipeline.overlays.originalOf(issuer)),
      isStyle,
      // With this, each import is resolved. The importer may stand in for a file of another folder.
      watch: view.disk.declare ?? (() => {}),
    },
  );

export function editsForImports(code: string, { view, options, place, load }: Importer): Edit[] {
  const hasFonts = code.includes('next/font/local');
  if (!view.pipeline.hasRoutes && !hasFonts && !code.includes('turbopack')) return [];
  return importsIn(code, load.file).flatMap((found) => {
    const { request, isStyle, start, end } = found;
    const routed = route(view, options, found, load.file);
    const onDisk = findOnDisk(view, options, found, place);
    const file = routed ? routed.file : onDisk;
    const isFont = hasFonts && FONT.test(request);
    const isPastLoader = isFont || OWN_LOADER.test(code.slice(end, end + 1000));
    const address =
      file && (isPastLoader || isSelfContainedStylesheet(view, file, found) ? file : addressOf(file, view));
    const isPlain =
      !isPastLoader &&
      (!routed ||
        (address === onDisk && onDisk && !routed.effect.replacement && routed.effect.swaps.length === 0));
    // This parses the file, so it is asked last.
    if (isPlain || (!isFont && (found.kind() ?? 'pattern') === 'pattern')) return [];

    if (isPastLoader)
      requireUnchanged(view, file ?? (routed ? undefined : resolveImport(view, request, load.file)));
    if (!routed) return [];
    load.effects.push(routed.effect);
    if (file === undefined) return { start, end, text: routed.answer! };
    if (file === false) {
      // The loader empties a stylesheet or JSON file that is swapped for nothing.
      const isEmptied = !isPastLoader && /\.(?:css|s[ac]ss|json)$/.test(routed.stack[0] ?? '');
      return isEmptied ? [] : { start, end, text: isStyle ? 'data:text/css,' : EMPTY_SCRIPT };
    }
    if (address && address === onDisk) return [];
    const written = requestFor(address || file, path.dirname(place)).replace(/['"`]/g, '\\$&');
    if (address) return { start, end, text: written };
    const hasQuery = code[end] === '?';
    return { start, end: end + Number(hasQuery), text: `${written}?${BENEATH}${hasQuery ? '&' : ''}` };
  });
}

/** PostCSS may read an `@import` from the disk. It can be led to a stand-in that needs nothing of the variant itself. */
const isSelfContainedStylesheet = (view: View, file: string, { isStyle }: Import): boolean =>
  isStyle &&
  file.endsWith('.css') &&
  view.locate(file) === file &&
  view.pipeline.overlays.standsIn(file) &&
  !changeWithin(file, view) &&
  findImports(view.disk.read(file).toString(), file).length === 0;

function requireUnchanged(view: View, file: string | false | undefined): void {
  const change = file && view.disk.isFile(file) && changeWithin(file, view);
  if (change)
    throw cannotHonour(
      view,
      file,
      change,
      'Turbopack reads a font, and an import with a loader of its own, as it is on disk. Give the loader in turbopack.rules.',
    );
}

/** The one path under which a file is a module. Undefined if another file covers it. */
function addressOf(file: string, view: View): string | undefined {
  if (view.locate(file) !== file) return undefined;
  const lowest = view.layersOf(file).at(-1)!;
  return path.extname(lowest) === path.extname(file) ? lowest : file;
}

/**
 * The project's files that a file imports: `file` as the variant has it, and `named` as the rewritten import names it.
 * `isRaw` is for a file that a tool has read from the disk.
 */
export function importsOf(app: App, importer: string, isRaw = false): { file: string; named: string }[] {
  const [{ view }, options] = [app.build, loaderOptionsOf(app)];
  const content = isRaw ? view.disk.read(importer) : loadFile(view, importer).source.content;
  return importsIn(decodeLeniently(content), importer).flatMap((found) => {
    const routed = isRaw ? undefined : route(view, options, found, importer);
    const file = routed ? routed.file : findOnDisk(view, options, found, importer);
    if (!file || found.kind() !== 'value') return [];
    return {
      file,
      named: !routed || isSelfContainedStylesheet(view, file, found) ? file : (addressOf(file, view) ?? file),
    };
  });
}
