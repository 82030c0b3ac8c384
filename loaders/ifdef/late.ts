// ifdef after another package's loader, which may have taken the directives away with the other comments.
import { earlierLoaders, isForeign, packageNameOf, roleOf } from '../../shared/bundler/chain';
import type { LoaderContext } from '../../shared/bundler/loaderContext';
import { VariantError } from '../../shared/errors';
import type { Job, Source } from '../../shared/steps/job';
import { nameOfSource } from '../../shared/steps/step';
import { decodeText } from '../../shared/text/encoding';
import { languageOf } from '../../shared/text/languageOf';
import { readMap } from '../../shared/text/sourceMaps';
import { blankDeadText } from './blankDeadText';
import { decideBranch } from './decideBranch';
import { ifdef, resolve } from './definition';
import { isStructural, type Directive } from './directive';
import { findDeadText, type DeadText } from './findDeadText';
import { withoutForeignBlocks } from './foreignBlocks';
import { mayHoldDirectives } from './mayHoldDirectives';
import { readDirectives, type ScannedText } from './readDirectives';
import type { Settings } from './settings';
import { findSurvivor } from './survivors';

/** False if the directives are resolved before any other package's loader sees them. */
export function runsLate(context: LoaderContext): boolean {
  const earlier = earlierLoaders(context);
  const foreign = earlier.findIndex(isForeign);
  // A loader that injects has ifdef run ahead of it.
  const resolves = earlier.findIndex((entry) => roleOf(entry) === 'strip' || roleOf(entry) === 'inject');
  return foreign !== -1 && (resolves === -1 || foreign < resolves);
}

export const lateIfdef: typeof ifdef = { ...ifdef, concerns: undefined, transform: resolveAndCompare };

function resolveAndCompare(source: Source, settings: Settings, job: Job): Source {
  const written = readAsWritten(source, settings, job);
  const resolveInput = (): Source =>
    mayHoldDirectives(source.content, settings) ? resolve(source, settings, job) : source;
  if (!written) return resolveInput();
  const arrived = onlyOurs(readDirectives(source.content, settings)?.directives ?? [], settings);
  if (arrived.length >= written.directives.length) return resolveInput();

  const deadText = deadTextOf(written, settings, job);
  let result: Source;
  try {
    result = resolveInput();
  } catch (error) {
    // The file is sound as it was written, so half of a block was lost.
    if (!(error instanceof VariantError)) throw error;
    throw wrongOrder(written, written.directives[0]!.offset, job, 'so ifdef cannot tell what to drop');
  }
  const live = blankDeadText(written.text, deadText, settings);
  const isWholeFile = ['js', 'css'].includes(languageOf(job.file));
  const survivor = findSurvivor(
    written.text,
    deadText.dead,
    live,
    decodeText(result.content).text,
    isWholeFile,
  );
  if (!survivor) return withSourceBlanked(result, written.text, live);
  const { offset } = written.directives.find(({ comment }) => comment.end > survivor.start)!;
  throw wrongOrder(written, offset, job, 'so what is to be dropped here would ship');
}

/** Undefined if the file has no directive of ours, or is not on disk. */
function readAsWritten(source: Source, settings: Settings, job: Job): ScannedText | undefined {
  let content: Buffer;
  try {
    content = job.files.readSync(source.origin);
  } catch (error) {
    if (error instanceof VariantError) return undefined;
    throw error;
  }
  if (!mayHoldDirectives(content, settings)) return undefined;
  const scanned = readDirectives(content, settings, nameOfSource(source, job));
  if (!scanned?.directives.some(isStructural)) return undefined;
  job.dependsOn('options');
  const directives = onlyOurs(scanned.directives, settings);
  return directives.length > 0 ? { ...scanned, directives } : undefined;
}

/** A block on other names may be meant for the earlier loader, if that is a preprocessor too. */
const onlyOurs = (directives: Directive[], settings: Settings): Directive[] =>
  withoutForeignBlocks(directives, settings).filter(isStructural);

function deadTextOf({ text, directives, locate }: ScannedText, settings: Settings, job: Job): DeadText {
  const listener = { warn: () => {}, onOutsideInfluence: () => job.dependsOn('outside') };
  const decide = (directive: Directive): boolean => decideBranch(directive, settings, locate, listener);
  return findDeadText(text, directives, settings, { decide }, locate);
}

/** A block of types leaves no code, and yet it is in the earlier loader's source map. */
function withSourceBlanked(result: Source, written: string, live: string): Source {
  const map = readMap(result.map);
  if (!map?.sourcesContent?.includes(written)) return result;
  const sourcesContent = map.sourcesContent.map((content) => (content === written ? live : content));
  return { ...result, map: { ...map, sourcesContent } };
}

function wrongOrder({ locate }: ScannedText, offset: number, job: Job, effect: string): VariantError {
  const earlier = earlierLoaders(job.loaderContext() as LoaderContext).filter(isForeign);
  const names = [...new Set(earlier.map(packageNameOf))].join(' or ');
  return new VariantError(
    `${names} runs before ifdef and removes directives with the other comments, ${effect}. ` +
      `Change the order: loaders run from last to first, so list ifdef after ${names}, or give its rule enforce: 'pre'.`,
    locate(offset),
  );
}
