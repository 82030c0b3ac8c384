import { isScanning, markIncluded, type Read } from '../../variants';
import { isCourier, type LoaderReads } from './serve/recorder';

/** Undefined if no other package's loader ran. */
export function toolOf(loaders: string[]): string | undefined {
  const makers = loaders.filter((name) => !isCourier(name));
  return [...new Set(makers.length > 0 ? makers : loaders)].join(' or ') || undefined;
}

const STYLE_COMPILER = /(?:sass|less|stylus|postcss)-loader/;

interface Maker {
  file: string | undefined;
  tool: string;
  makesCss: boolean;
  dependencies(): string[];
}

/** The files that a module's loaders read or declared. */
export function readsOf(kept: Partial<LoaderReads> | undefined, maker: Maker): Read[] {
  const { declared = [], touched = [], lookups = [] } = kept ?? {};
  // A loader may look at a file's time stamp, and leave the reading to native code.
  const records = kept?.records?.filter(({ isStatOnly }) => !isStatOnly) ?? [];
  const { file: own, tool, makesCss } = maker;
  // A loader declares the path that it asked for, whichever file it got. Sass declares its own entry.
  const asked = new Set([...records, ...lookups].map((one) => one.asked));
  const opened = declared.filter(([file]) => !asked.has(file) && !(makesCss && file === own));
  const isExtracted = ([, declarer]: [string, string]): boolean => declarer === 'mini-css-extract-plugin';
  const reads = [
    ...records.flatMap(({ file, tool, isServed }) =>
      file ? { file, tool: tool!, isServed, isSeen: true } : [],
    ),
    ...opened
      .filter((one) => !isExtracted(one))
      .map(([file, declarer]) => ({
        file,
        tool: isCourier(declarer) ? `${tool} behind ${declarer}` : declarer,
        // Any other loader may have done no more than resolve it.
        ...(!STYLE_COMPILER.test(isCourier(declarer) ? tool : declarer) && { isIncluded: false }),
      })),
  ];
  // What extracted CSS was made from went through our loaders, as modules of their own.
  const named = new Set([own, ...touched, ...asked, ...reads.map(({ file }) => file)]);
  const borrowed = makesCss ? maker.dependencies().filter((file) => !named.has(file)) : [];
  const isIncluded = ![...borrowed, ...reads.map(({ file }) => file)].some(
    (file) => file !== own && isScanning(makesCss, file),
  );
  return [
    ...markIncluded(reads, own, makesCss),
    ...borrowed.map((file) => ({ file, tool, isServed: true, isIncluded })),
  ];
}
