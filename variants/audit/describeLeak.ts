import { VariantError } from '../../shared/errors';
import { createLocator, type Position } from '../../shared/text/position';
import type { BuiltModule, Read } from './buildResult';
import type { ExcludedText } from './excludedText';
import { findFingerprints, type Fingerprint } from './fingerprints';
import type { Inventory } from './inventory';

/** Excluded text that is in the output, and how that is known. */
export interface Leak {
  excluded: ExcludedText;
  /** One sentence. It says that a tool read the file only if that is known. */
  evidence: string;
  fingerprint?: Fingerprint;
  /** The tool that had the file as it was written. */
  tool?: string;
  remedy?: string;
}

export const OUTSIDE_INCLUDE = 'Add it to include, or to exclude if it is meant to ship as it is.';
const RUN = 'Build with `variant-loaders run`, which gives every tool the variant';

const OTHER_REMEDIES: [tool: RegExp, remedy: string][] = [
  [/sass-loader/, "use the modern API of sass-loader 13 or later (api: 'modern'), outside thread-loader"],
  [/thread-loader/, 'take the loader that reads it out from behind thread-loader'],
  [/load hook/, 'use a plugin that transforms the code that it is given, as @rollup/plugin-swc does'],
];

export function remedyFor(tool = ''): string {
  const other = OTHER_REMEDIES.find(([name]) => name.test(tool))?.[1];
  return `${RUN}, or ${other ?? 'have the tool read the file through `openVariant().read()`'}.`;
}

export const resultOf = (module: BuiltModule, { sources }: Inventory): string =>
  `The result for ${module.file ? sources.view.nameOf(module.file) : 'a generated module'}`;

export const holds = (fingerprint: Fingerprint | undefined): string =>
  fingerprint === undefined ? 'holds the file' : `holds the words "${fingerprint}"`;

export const describeRead = ({ tool, isSeen }: Pick<Read, 'tool' | 'isSeen'>): string =>
  isSeen
    ? `${tool} read it as it was written`
    : `${tool} names it as a dependency, and did not get it from the variant`;

export function describeLeak(leak: Leak, { sources }: Inventory): VariantError {
  const { view } = sources;
  const { excluded, evidence, fingerprint, tool } = leak;
  const { file, kind } = excluded;
  const standIn = kind === 'replaced' && sources.standInOf(file);
  const rule = {
    block: 'drops it',
    forbidden: 'forbids it',
    replaced: `replaces it with ${standIn ? view.nameOf(standIn) : 'nothing'}`,
    foreign: 'does not have its overlay',
  }[kind];
  const position = excluded.position ?? positionOf(excluded, fingerprint);
  const subject = kind === 'block' ? 'This block ' : position ? 'This file ' : '';
  const remedy =
    kind === 'forbidden' || kind === 'foreign'
      ? `Keep the file from ${tool ?? 'the tool that takes it'} in this variant, or build with \`variant-loaders run\`.`
      : kind === 'block' && !view.pipeline.covers(file)
        ? `The file is outside include. ${OUTSIDE_INCLUDE}`
        : remedyFor(tool);
  const lines = [
    `${subject}is in the output, but variant "${view.name}" ${rule}.`,
    evidence,
    leak.remedy ?? remedy,
  ];
  return new VariantError(lines.join('\n  '), position).inFile(view.nameOf(file));
}

function positionOf({ text }: ExcludedText, fingerprint: Fingerprint | undefined): Position | undefined {
  if (fingerprint === undefined) return undefined;
  const line = [...text.matchAll(/\S.*/g)].find(([one]) => findFingerprints([fingerprint], [one]).size > 0);
  return createLocator(text)(line?.index ?? 0);
}
