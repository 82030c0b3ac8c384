// Some things prove a leak whoever put them there: a whole excluded file, and a directive with its dropped block.
import { digestOf } from '../../shared/files/fingerprint';
import { lazy } from '../../shared/libraries';
import { getOrCreate } from '../../shared/objects';
import { isDependency } from '../view/pipeline';
import type { BuiltModule, OutputFile } from './buildResult';
import { describeRead, holds, resultOf, type Leak } from './describeLeak';
import { findFingerprints } from './fingerprints';
import type { Inventory } from './inventory';
import type { Segment, Segmenter } from './segments';
import { decompressed, unwrap, type Content, type Unwrapped } from './unwrap';

/** An output file, or what a tool made of a module: a minifier may yet take the directive out of that. */
type ScanTarget = OutputFile | BuiltModule;

/** A directive follows a comment's opener, so a string that starts with one is a keyword of some other language. */
const MAY_BE_DIRECTIVE = /#(?<!['"`]#)!?[ \t]?(?:if|el|endif|debug)/g;
/** The words beside a directive are no further from it. */
const REACH = 1000;

/** They are copied, as a slice would keep the whole text in memory. */
function aroundDirectives(text: string): string[] {
  const stretches: [start: number, end: number][] = [];
  for (const { index } of text.matchAll(MAY_BE_DIRECTIVE)) {
    const last = stretches.at(-1);
    if (last && index - REACH <= last[1]) last[1] = index + REACH;
    else stretches.push([Math.max(0, index - REACH), index + REACH]);
  }
  return stretches.map((stretch) => Buffer.from(text.slice(...stretch)).toString());
}

/** Other files than scripts and stylesheets may hold base64 outside a data URL. */
const open = ({ name }: OutputFile, content: Content): Unwrapped =>
  unwrap(content, !/\.(?:[cm]?js|css|map)$/.test(name));

/** What one look at a text showed. Most need no second. */
interface Glance {
  stretches: string[];
  /** Of the files that it is or embeds. */
  sizes: number[];
}

export class AsWrittenFinder {
  private readonly glances = new WeakMap<BuiltModule | Segment, Glance>();

  constructor(private readonly segmenter: Segmenter) {}

  find(output: OutputFile[], modules: BuiltModule[], inventory: Inventory): Leak[] {
    const { pipeline } = inventory.sources.view;
    const hasOwnFences = pipeline.ifdef().blocks.length > 0;
    const glanceAt = (part: BuiltModule | Segment, unwrapped: () => Unwrapped): Glance =>
      getOrCreate(this.glances, part, () => {
        const { texts, files } = unwrapped();
        return {
          stretches: hasOwnFences ? texts : texts.flatMap(aroundDirectives),
          sizes: files.map(({ length }) => length),
        };
      });
    const ofModules = modules
      .filter(
        ({ isShipped, tool, file }) => isShipped && tool && !(file && isDependency(file, pipeline.root)),
      )
      .map((target) => ({ target, ...glanceAt(target, () => unwrap(target.content() ?? '')) }));
    const ofOutput = output.map((target) => {
      const { length, segments } = this.segmenter.of(target);
      const parts = segments.map((segment) => glanceAt(segment, () => open(target, segment.content())));
      return {
        target,
        stretches: parts.flatMap(({ stretches }) => stretches),
        sizes: [length, ...parts.flatMap(({ sizes }) => sizes)],
      };
    });
    const withDirective = [...ofModules, ...ofOutput].filter(({ stretches }) => stretches.length > 0);
    const excludesFiles = pipeline.hasRoutes || pipeline.mayForbid || pipeline.fileRules.length > 0;
    return [
      ...(withDirective.length > 0 ? findDirectives(withDirective, inventory) : []),
      ...(excludesFiles ? findCopies(ofOutput, inventory) : []),
    ];
  }
}

function evidenceOf(
  target: ScanTarget,
  file: string,
  fingerprint: string | undefined,
  inventory: Inventory,
): string {
  const holder = 'name' in target ? target.name : resultOf(target, inventory);
  const reader = inventory.seen.has(file) && { tool: inventory.seen.get(file) ?? 'a plugin', isSeen: true };
  return `${holder} ${holds(fingerprint)}${reader ? `: ${describeRead(reader)}` : ''}.`;
}

function findDirectives(
  targets: { target: ScanTarget; stretches: string[] }[],
  inventory: Inventory,
): Leak[] {
  const others = inventory.unused().filter((file) => inventory.sources.isWorthReading(file));
  const blocks = [...new Set([...inventory.sourcesInUse, ...others])]
    .filter((file) => !inventory.reported.has(file))
    .flatMap((file) => inventory.excludedIn(file).filter(({ verbatim }) => verbatim));
  const wanted = blocks.map(({ verbatim }) => verbatim!);
  const hits = (wanted.length > 0 ? targets : []).flatMap(({ target, stretches }) => {
    const held = findFingerprints(wanted, stretches);
    return held.size > 0
      ? blocks.flatMap((block) => (held.has(block.verbatim!) ? { target, block } : []))
      : [];
  });
  const kept = findFingerprints(
    hits.map(({ block }) => block.verbatim!),
    inventory.keptText(false),
  );
  // Of two files with the same block, the first is named: the one that the build is known to use.
  return hits.flatMap(({ target, block: excluded }) => {
    const { file, verbatim } = excluded;
    if (kept.has(verbatim!)) return [];
    kept.add(verbatim!);
    return { excluded, evidence: evidenceOf(target, file, verbatim, inventory) };
  });
}

/** Files that an output file is, or embeds, byte for byte. This alone finds images. */
function findCopies(output: { target: OutputFile; sizes: number[] }[], inventory: Inventory): Leak[] {
  const { sources } = inventory;
  const files = [...inventory.inputs, ...inventory.unused()].filter((file) => !inventory.reported.has(file));
  const excluded = new Set(files.filter((file) => inventory.verdictOn(file)));
  const sizes = new Set([...excluded].map((file) => sources.sizeOf(file) || undefined));
  const byDigest = lazy(() => {
    const all = new Map<string, string[]>();
    for (const file of files.filter((one) => sizes.has(sources.sizeOf(one))))
      getOrCreate(all, digestOf(sources.bytesOf(file) ?? ''), () => []).push(file);
    return all;
  });
  const inputs = lazy(() => new Set(inventory.sourcesInUse));

  return output.flatMap(({ target, sizes: held }) =>
    (held.some((size) => sizes.has(size))
      ? open(target, decompressed(target.content(), target.name)).files
      : []
    ).flatMap((bytes) => {
      const same = byDigest().get(digestOf(bytes)) ?? [];
      const twins = same.filter((file) => !excluded.has(file));
      if (twins.some((file) => inputs().has(file))) return [];
      // Where a file that the variant has is the same, only a known read tells which of them was taken.
      const isTaken = (file: string): boolean =>
        twins.length === 0 || file === target.source || inventory.seen.has(file);
      const copied = same.filter((file) => excluded.has(file) && isTaken(file));
      if (copied.length === 0 || copied.some((file) => bytes.equals(Buffer.from(inventory.keptAt(file)))))
        return [];
      const file = copied[0]!;
      return {
        excluded: inventory.excludedIn(file)[0]!,
        evidence: evidenceOf(target, file, undefined, inventory),
      };
    }),
  );
}
