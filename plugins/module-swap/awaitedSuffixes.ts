import type { SwapState } from './swapState';

/** The suffixed files that are not there yet, and that would cover a module. */
export function awaitedSuffixes(
  modules: Iterable<{ nameForCondition(): string | null | undefined }>,
  { overlays: { suffixes }, disk }: SwapState,
): string[] {
  if (suffixes.own.length === 0) return [];
  const files = [...modules].flatMap((module) => module.nameForCondition() ?? []);
  return files.flatMap((file) => suffixes.placesAround(file)).filter((place) => !disk.isFile(place));
}
