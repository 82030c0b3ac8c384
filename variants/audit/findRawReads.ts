// A tool is known to have had a file as it was written. Did it take any of what the variant leaves out?
// A string counts as leaked only if the text that the variant keeps does not contain it.
import path from 'node:path';
import { isWithin } from '../../shared/files/paths';
import { isStylesheet, languageOf } from '../../shared/text/languageOf';
import { stemOf } from '../files/disk';
import { importsFile } from '../imports/importsFile';
import { isScanning, type BuiltModule, type OutputFile, type Read } from './buildResult';
import { describeRead, holds, resultOf, type Leak } from './describeLeak';
import type { ExcludedText } from './excludedText';
import { rawReadsOf } from './findUnserved';
import { findFingerprints, wordsOf, type Fingerprint } from './fingerprints';
import type { Inventory } from './inventory';
import { classValuesOf, startOf, stringsOf, type TextString } from './strings';
import { decompressed, textOf, unwrap, type Content } from './unwrap';

interface Suspect {
  excluded: ExcludedText;
  read: Pick<Read, 'tool' | 'isSeen'>;
  strings: TextString[];
}

const fingerprintsOf = (strings: TextString[]): Fingerprint[] =>
  strings.map(({ fingerprint }) => fingerprint);

const stringsIn = ({ text, file, kind }: ExcludedText): TextString[] => [
  ...stringsOf(text, file),
  ...(kind === 'block' ? [] : startOf(text, file)),
];

const leakOf = ({ excluded, read }: Suspect, holder: string, fingerprint?: Fingerprint): Leak => ({
  excluded,
  fingerprint,
  tool: read.tool,
  evidence: `${holder} ${holds(fingerprint)}: ${describeRead(read)}.`,
});

/** The files that a module's own tools read or declared. */
export function findInModule(module: BuiltModule, inventory: Inventory): Leak[] {
  const { sources } = inventory;
  const { reads = [], file: own } = module;
  const makesCss = module.isStylesheet ?? isStylesheet(own ?? '');
  // Angular declares the templates and styles that its plugin got from the view.
  const raw = new Set(
    rawReadsOf(module, inventory).filter(
      ({ file, isSeen }) => isSeen || !inventory.servedToPlugins.has(file),
    ),
  );
  const suspects = reads.flatMap((read): Suspect[] => {
    const { file } = read;
    if (inventory.reported.has(file)) return [];
    const isScanned = file !== own && isScanning(makesCss, file);
    const isForeign = isScanned && inventory.isForeign(file);
    const mayHold = raw.has(read) || sources.view.pipeline.isForbidden(file);
    const texts = isForeign ? [sources.wholeOf(file, 'foreign')] : mayHold ? inventory.excludedIn(file) : [];
    return texts.map((excluded) => ({
      excluded,
      read,
      strings: isScanned ? classValuesOf(excluded.text) : stringsIn(excluded),
    }));
  });
  if (suspects.length === 0) return [];

  const result = unwrap(module.content() ?? '', true);
  const held = findFingerprints(fingerprintsOf(suspects.flatMap(({ strings }) => strings)), result.texts);
  const files = [...new Set([...(own ? [own] : []), ...reads.map(({ file }) => file)])];
  const foreign = new Set(
    suspects.flatMap(({ excluded }) => (excluded.kind === 'foreign' ? excluded.file : [])),
  );
  const keptText = (): Content[] =>
    files.flatMap((file) => (foreign.has(file) ? [] : inventory.keptAt(file)));
  const kept = held.size > 0 ? findFingerprints(held, [inventory.settingsAnd(files), ...keptText()]) : held;
  const embeds = ({ file, kind }: ExcludedText): boolean => {
    const bytes = kind !== 'block' && result.files.length > 0 && sources.bytesOf(file);
    if (!bytes || bytes.length === 0 || !result.files.some((one) => one.equals(bytes))) return false;
    return !keptText().some((content) => bytes.equals(Buffer.from(content)));
  };
  return suspects.flatMap((suspect) => {
    const found = fingerprintsOf(suspect.strings).find((one) => held.has(one) && !kept.has(one));
    return found !== undefined || embeds(suspect.excluded)
      ? leakOf(suspect, resultOf(module, inventory), found)
      : [];
  });
}

const DECLARATIONS = /\.d\.[cm]?ts$/;
const DECLARED_NAME = /(?<=^[ \t]*(?:[a-z]+ )*)[\w$]+(?=\??[:(<]| = | \{| extends )/gm;

/**
 * The files that were read outside any loader or hook. Which output is the reader's is unknown, and a linter has none.
 * So a word alone does not count, as any tool may write `module` or `viewport`, unless all the file's strings are there.
 */
export function findInOutput(output: OutputFile[], inventory: Inventory): Leak[] {
  const copied = output.flatMap(({ source, tool = 'a plugin' }) => (source ? [[source, tool] as const] : []));
  const readers = new Map([...copied.filter(([file]) => !inventory.wasServed(file)), ...inventory.seen]);
  const { outputFolder: folder } = inventory.build;
  const { root } = inventory.sources.view;
  // Other builds in the process read their own projects.
  const isSource = (file: string): boolean =>
    isWithin(root, file)
      ? folder === undefined || !isWithin(folder, file) || isWithin(folder, root)
      : inventory.modules.has(file) || inventory.opened.has(file) || inventory.verdictOn(file) !== undefined;
  const hasStylesheet = output.some(({ name }) => isStylesheet(name));
  const foreign = new Set<string>();
  const suspects = [...readers].flatMap(([file, tool = 'a plugin']): Suspect[] => {
    if (inventory.reported.has(file) || !isSource(file)) return [];
    const read = { tool, isSeen: inventory.seen.has(file) };
    const own = inventory
      .excludedIn(file)
      .map((excluded) => ({ excluded, read, strings: stringsOf(excluded.text, file) }));
    if (!read.isSeen || !isScanning(hasStylesheet, file) || !inventory.isForeign(file)) return own;
    foreign.add(file);
    return [...own, { excluded: inventory.sources.wholeOf(file, 'foreign'), read, strings: [] }];
  });
  if (suspects.length === 0) return [];

  const hits = output.flatMap((file) => {
    const content = decompressed(file.content(), file.name);
    if (DECLARATIONS.test(file.name)) return findDeclared(file, textOf(content), suspects, inventory);
    const name = file.name.replace(/(?:\.(?:map|gz|br))+$/, '');
    const isBundle = file.source === undefined && (languageOf(name) === 'js' || isStylesheet(name));
    const possible = suspects.flatMap((suspect): Suspect | [] => {
      const { file: source, text } = suspect.excluded;
      if (!inventory.seen.has(source)) return source === file.source ? suspect : [];
      // What a bundle has of a module is judged at that module, but a script's classes go into a stylesheet.
      const strings = isBundle && inventory.modules.has(source) ? [] : suspect.strings;
      const classValues = isBundle && isScanning(isStylesheet(name), source) ? classValuesOf(text) : [];
      return { ...suspect, strings: [...strings, ...classValues] };
    });
    const held = findFingerprints(fingerprintsOf(possible.flatMap(({ strings }) => strings)), [content]);
    return possible.flatMap((suspect) => {
      const found = suspect.strings.filter(({ fingerprint }) => held.has(fingerprint));
      const counts =
        found.length > 0 && !holdsAllOf(suspect.excluded.file, content, inventory)
          ? found.filter(({ isPhrase }) => isPhrase)
          : found;
      // A minifier joins strings, so in a bundle one of the words must be new too.
      return fingerprintsOf(counts).map((fingerprint) => ({
        suspect,
        file,
        fingerprint,
        parts: isBundle ? fingerprint.split(' ') : [fingerprint],
      }));
    });
  });
  const kept = findFingerprints(
    hits.flatMap(({ parts }) => parts),
    inventory.keptText(true, foreign),
  );
  return hits
    .filter(({ parts }) => parts.some((part) => !kept.has(part)))
    .map(({ suspect, file, fingerprint }) => leakOf(suspect, file.name, fingerprint));
}

function holdsAllOf(file: string, content: Content, { sources }: Inventory): boolean {
  const all = new Set(fingerprintsOf(stringsOf(textOf(sources.bytesOf(file) ?? ''), file)));
  return findFingerprints(all, [content]).size === all.size;
}

/** TypeScript's declarations have few strings, but keep the names of the file that they are made from. */
function findDeclared(
  file: OutputFile,
  text: string,
  suspects: Suspect[],
  { sources }: Inventory,
): { suspect: Suspect; file: OutputFile; fingerprint: Fingerprint; parts: Fingerprint[] }[] {
  const names = new Set(text.match(DECLARED_NAME));
  // An original that its stand-in imports for types alone is no module, but it is declared by right.
  const lendsTypes = ({ file, kind }: ExcludedText): boolean => {
    const standIn = kind === 'replaced' && sources.standInOf(file);
    return standIn !== false && importsFile(sources.view, standIn, file);
  };
  return suspects
    .filter(({ excluded }) => stemOf(path.basename(excluded.file)) === stemOf(path.basename(file.name)))
    .filter(({ excluded }) => !lendsTypes(excluded))
    .flatMap((suspect) =>
      wordsOf(suspect.excluded.text)
        .filter((word) => names.has(word))
        .map((fingerprint) => ({ suspect, file, fingerprint, parts: [fingerprint] })),
    );
}
