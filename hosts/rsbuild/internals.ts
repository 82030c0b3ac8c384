// All that is relied on beyond Rsbuild's documented interface.
import type { NormalizedEnvironmentConfig } from '@rsbuild/core' with { 'resolution-mode': 'import' };

export type PublicFolder = NormalizedEnvironmentConfig['server']['publicDir'][number];

const asGiven = new WeakMap<PublicFolder, PublicFolder>();

/**
 * Rsbuild would copy the public folders as they are, and before it knows whether the build fails. It reads `copyOnBuild`
 * later, from these very objects, which environments share. This turns that off, and gives the settings as they were.
 * If it stops reading them, it copies first and the variant's files are written over the copies.
 */
export const takeOverCopying = (folders: PublicFolder[]): PublicFolder[] =>
  folders.map((folder) => {
    if (!asGiven.has(folder)) asGiven.set(folder, { ...folder });
    folder.copyOnBuild = false;
    return asGiven.get(folder)!;
  });
