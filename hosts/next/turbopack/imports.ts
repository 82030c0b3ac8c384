// Turbopack's resolver takes no plugins. A covered file keeps its path and is given its overlay's content, which works
// however it was reached. Imports are rewritten only where that cannot do.
import path from 'node:path';
import type { Edit } from '../../../shared/text/edits';
import { isStylesheet } from '../../../shared/text/languageOf';
import { requestFor } from '../../../variants/imports/expressionImports';
import {
  destinationOf,
  findWrittenImports,
  type Destination,
} from '../../../variants/imports/writtenImports';
import { findFile } from '../../../variants/layers/findFile';
import { isPathRequest } from '../../../variants/layers/folders';
import type { View } from '../../../variants/view';
import type { Trace } from '../traces';
import { followAlias, type AliasTable } from './aliases';

/** Asks for the file itself, whatever covers it. */
export const BENEATH = 'variant-beneath';

const EMPTY_SCRIPT = 'data:text/javascript,module.exports={}';

export interface Importer {
  view: View;
  aliases: AliasTable;
  /** The path under which Turbopack has the text, and from which it resolves. */
  place: string;
  trace: Trace;
}

export function editsForImports(code: string, importer: Importer): Edit[] {
  const { view, place, trace } = importer;
  const isStyle = isStylesheet(place);
  // In CSS, `logo.svg` is a relative path.
  const aliases = (request: string): string[] => [
    ...(isStyle ? [`./${request}`] : []),
    ...followAlias(importer.aliases, request),
  ];
  return findWrittenImports(code, isStyle).flatMap(({ request, start, end }) => {
    const destination = destinationOf(view, request, trace.file, aliases);
    if (!destination) return [];
    record(request, destination, view, trace);
    const { file } = destination;
    if (file === undefined) return { start, end, text: destination.request! };
    if (file === false) {
      // The loader empties a stylesheet or JSON file that is swapped for nothing.
      const isEmptied =
        destination.swap === undefined && /\.(?:css|s[ac]ss|json)$/.test(destination.route!.layer);
      return isEmptied ? [] : { start, end, text: isStyle ? 'data:text/css,' : EMPTY_SCRIPT };
    }

    const address = addressOf(file, view);
    const onDisk = (isPathRequest(request) ? [request] : aliases(request))
      .map((one) => findFile(path.resolve(path.dirname(place), one), isStyle, view.disk.isFile))
      .find(Boolean);
    if (address !== undefined && address === onDisk) return [];
    const written = requestFor(address ?? file, path.dirname(place)).replace(/['"`]/g, '\\$&');
    if (address !== undefined) return { start, end, text: written };
    const hasQuery = code[end] === '?';
    return { start, end: end + Number(hasQuery), text: `${written}?${BENEATH}${hasQuery ? '&' : ''}` };
  });
}

/** The one path under which a file is a module. Undefined if another file covers it. */
function addressOf(file: string, view: View): string | undefined {
  if (view.locate(file) !== file) return undefined;
  const lowest = view.layersOf(file).at(-1)!;
  return path.extname(lowest) === path.extname(file) ? lowest : file;
}

export function record(
  request: string,
  { file, swap, route, request: other }: Destination,
  view: View,
  trace: Trace,
): void {
  const stack = route ? view.layersOf(route.layer) : [];
  const isReplaced =
    swap !== undefined || (stack.at(-1) !== file && !stack.slice(0, -1).includes(trace.file));
  const from = swap === undefined ? view.nameOf(stack.at(-1)!) : request;
  if (file) trace.imports.push(file);
  const swaps = [...(swap === undefined ? [] : [swap]), ...(route?.matched ?? [])];
  const replacement = isReplaced ? { from, to: file ? view.nameOf(file) : (file ?? other!) } : undefined;
  if (replacement || swaps.length > 0) trace.effects.push({ swaps, overlays: [], replacement });
}
