// Which imports esbuild asks us about. Its filter is fixed when a context is made, and an overlay may get a new file
// before a rebuild. An import that the filter would then miss is marked in its file's text, so that it matches.
import type { BuildOptions, OnResolveArgs } from 'esbuild';
import type { Edit } from '../../shared/text/edits';
import { SCRIPT_EXTENSION } from '../../shared/text/languageOf';
import { findImports, mayHaveImports, routedRequests, type View } from '../../variants';

export const MARK = '?variant-loaders';

const ALL = /(?:)/;
/** A longer pattern costs esbuild more than it saves. */
const LONGEST = 20_000;

export class ImportFilter {
  readonly pattern: RegExp;
  /** The requests that may be routed in this build, outside an overlay. */
  private routed = ALL;
  /** They are others than when `pattern` was made. */
  private hasChanged = false;
  private readonly atFirst: string | undefined;

  constructor(view: View, options: BuildOptions) {
    // The text of another plugin's modules, and of stdin, cannot be marked. Without `bundle`, a mark would stay.
    const isAlone = options.plugins?.length === 1 && !options.stdin && options.bundle;
    this.atFirst = isAlone && view.pipeline.hasRoutes ? routedRequests(view) : undefined;
    const source = this.atFirst && routedRequests(view, [...entriesOf(options), ...requestsInOverlays(view)]);
    this.pattern = source && source.length < LONGEST ? new RegExp(source, 'i') : ALL;
  }

  /** Call it as each build starts. */
  refresh(view: View): void {
    if (this.pattern === ALL) return;
    const source = routedRequests(view);
    this.routed = source === undefined ? ALL : new RegExp(source, 'i');
    this.hasChanged = source !== this.atFirst;
  }

  /** `pattern` also lets through what an overlay's files import, whoever else imports that. */
  concerns({ path: request, importer }: OnResolveArgs, view: View): boolean {
    return this.routed.test(request) || view.pipeline.overlays.standsIn(importer);
  }

  mayMark(file: string, view: View): boolean {
    return this.pattern !== ALL && (this.hasChanged || view.pipeline.overlays.standsIn(file));
  }

  marksFor(code: string, file: string, view: View, isStyle: boolean): Edit[] {
    const isInOverlay = view.pipeline.overlays.standsIn(file);
    // The `loader` option can make code of any extension.
    const name = isStyle ? `${file}.css` : SCRIPT_EXTENSION.test(file) ? file : `${file}.tsx`;
    return findImports(code, name).flatMap((one) => {
      const isMissed = !this.pattern.test(one.request) && (isInOverlay || this.routed.test(one.request));
      const isImport = isMissed && code[one.end] !== '?' && ['value', 'type'].includes(one.kind() ?? '');
      // esbuild leaves `new URL()` and `require.resolve()` as they are written.
      const isUrl = /\b(?:URL|resolve)\s*\(\s*.$/.test(code.slice(Math.max(0, one.start - 20), one.start));
      return isImport && !isUrl ? { start: one.end, end: one.end, text: MARK } : [];
    });
  }
}

function entriesOf({ entryPoints = [], inject = [] }: BuildOptions): string[] {
  const entries = Object.values<string | { in: string }>(entryPoints as string[] | Record<string, string>);
  return [...entries.map((entry) => (typeof entry === 'string' ? entry : entry.in)), ...inject];
}

/** An overlay's file can import all that its original can, and a filter does not see the importer. */
const requestsInOverlays = ({ pipeline, disk }: View): string[] =>
  pipeline.overlays.layers
    .flatMap(({ to }) => disk.files.list(to))
    .filter((file) => mayHaveImports(file) && disk.isFile(file))
    .flatMap((file) => findImports(disk.read(file).toString(), file).map(({ request }) => request));
