// What a host tells the audit about a finished build. It is plain data; paths are absolute.
import { isStylesheet, languageOf } from '../../shared/text/languageOf';

/** A file that a tool read, or declared as a dependency, while it made a module. */
export interface Read {
  file: string;
  /** As the user knows it: `postcss-loader`. */
  tool: string;
  /** The tool got it from the view. */
  isServed?: boolean;
  /** The read was seen. Otherwise the tool only declared the file. */
  isSeen?: boolean;
  /** The module holds it for certain, as a stylesheet holds its partials. */
  isIncluded?: boolean;
}

export interface BuiltModule {
  /** The file that was loaded, after overlays and swaps. Undefined for code that the host made up. */
  file?: string;
  /** What the host's transforms made of it. */
  content(): Buffer | string | undefined;
  /** False if tree shaking removed it. */
  isShipped: boolean;
  /** The variant's steps have run on the file, and changed nothing. It is then not read again for its blocks. */
  isUnchanged?: boolean;
  /** Another plugin loaded the whole file. Unless `reads` has it as served, the variant's steps have not run on it. */
  isUnserved?: boolean;
  /** The other packages' transforms that ran on it. Undefined if there were none. */
  tool?: string;
  reads?: Read[];
  /** It holds CSS. Default: by the file's extension. */
  isStylesheet?: boolean;
  /** Lines that say how it got into the output, such as the import chain. Asked only for a diagnostic. */
  explain?(): string[];
  /** For a host that can load a file without asking where its import leads. */
  importers?(): BuiltModule[];
}

export interface OutputFile {
  /** From the output folder. Keep this object for as long as its content stays, and it is searched once. */
  name: string;
  content(): Buffer;
  /** The file that it was copied or emitted from, as the tool named it. */
  source?: string;
  tool?: string;
  /** The modules that went into it, if that is known. Asked only for a diagnostic. */
  modules?(): BuiltModule[];
}

export interface BuildResult {
  modules: BuiltModule[];
  /** All that would be written: bundles, source maps, pages, copied files, manifests. */
  output: OutputFile[];
  /** Files that plugins took from the view, as the variant has them. */
  served?: string[];
  /** Files that another process was seen to read from the disk, each with its reader's name. */
  seen?: [file: string, tool: string][];
  /** Where the output goes. Earlier builds in it and beside it are not taken for sources. */
  outputFolder?: string;
  /** Text that the host's own config puts into the output, such as its defined values. */
  configured?: string[];
  /** The bundler may copy a constant out of a module that does not count as shipped. It must give `importers`. */
  mayInlineConstants?: boolean;
}

/** A tool that makes CSS reads scripts and pages only for their class names, as Tailwind does. */
export const isScanning = (makesCss: boolean, file: string): boolean =>
  makesCss && (['js', 'html'].includes(languageOf(file)) || /\.mdx?$/i.test(file)) && !/\.svg$/i.test(file);

/** Sets `isIncluded`. A stylesheet holds the stylesheets that a tool read for it, unless that tool scans the sources. */
export function markIncluded(reads: Read[], own: string | undefined, makesCss: boolean): Read[] {
  const scanners = new Set(
    reads.flatMap(({ file, tool }) => (file !== own && isScanning(makesCss, file) ? tool : [])),
  );
  const isIncluded = ({ file, tool }: Read): boolean =>
    makesCss && file !== own && isStylesheet(file) && !scanners.has(tool);
  return reads.map((read) => ({ isIncluded: isIncluded(read), ...read }));
}
