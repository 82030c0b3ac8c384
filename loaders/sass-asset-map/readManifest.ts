import path from 'node:path';
import { messageOf, VariantError } from '../../shared/errors';
import type { Matcher } from '../../shared/files/globs';
import type { Job } from '../../shared/steps/job';
import { isRecord } from '../../shared/objects';
import { relativePath } from '../../shared/files/paths';
import { decodeText, requireUnicode } from '../../shared/text/encoding';
import { manifestEntries, type Entry } from './manifestEntries';

export function readManifest(file: string, hasPublicPath: boolean, isKept: Matcher, job: Job): Entry[] {
  try {
    if (!job.files.exists(file)) {
      throw new VariantError(
        'The manifest does not exist. Build the assets first, or correct the manifest option.',
      );
    }
    const entries = manifestEntries(parse(requireUnicode(decodeText(job.files.readSync(file)))));
    if (entries.length === 0) {
      throw new VariantError(
        'The manifest lists no assets, or is in an unknown form. Check the build that writes it.',
      );
    }
    for (const entry of entries) refuseUnfilledHash(entry, isKept);
    if (!entries.every(startsWithAuto)) return entries;
    if (hasPublicPath) return entries.map(([name, url]) => [name, url.replace(/^auto\/?/, '')]);
    throw new VariantError(
      `The manifest's URLs start with "auto", webpack's automatic public path, which a stylesheet cannot use. ` +
        'Set publicPath in sass-asset-map, or output.publicPath in the build that writes the manifest.',
    );
  } catch (error) {
    throw error instanceof VariantError ? error.inFile(relativePath(job.root, file)) : error;
  }
}

function parse(text: string): Record<string, unknown> {
  let manifest: unknown;
  try {
    manifest = JSON.parse(text);
  } catch (error) {
    throw new VariantError(
      `The manifest is not valid JSON (${messageOf(error)}). If it is half written, let its build finish first.`,
    );
  }
  if (!isRecord(manifest)) throw new VariantError('The manifest must be a JSON object of names and URLs.');
  return manifest;
}

/** `automobile.png`, or a file from a folder called `auto`, has the prefix in its name too. */
function startsWithAuto([name, url]: Entry): boolean {
  if (!url.startsWith('auto')) return false;
  const ownStart = [name, path.posix.basename(name)].map((part) => /^auto[^./]*\/?/.exec(part)?.[0]);
  return !ownStart.some((start) => start !== undefined && url.startsWith(start) && url[4] === `${start}.`[4]);
}

/** webpack fills these in output.publicPath at run time, and plugins that write manifests may copy it unfilled. */
export const findHashPlaceholder = (url: string): string | undefined =>
  /(?:\[|%5B)(?:full|chunk|content)?hash(?:(?::|%3A)\d+)?(?:\]|%5D)/i.exec(url)?.[0];

function refuseUnfilledHash([name, url]: Entry, isKept: Matcher): void {
  const placeholder = findHashPlaceholder(url);
  // A route such as pages/[hash].js is called that.
  if (!placeholder || findHashPlaceholder(name) || !isKept(name)) return;
  throw new VariantError(
    `The manifest's URL for ${name}, ${url}, holds the placeholder ${placeholder}, which a stylesheet cannot fill in. ` +
      'Give the build that writes the manifest an output.publicPath without it, or give its manifest plugin the final path.',
  );
}
