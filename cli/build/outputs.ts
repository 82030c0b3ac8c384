import path from 'node:path';
import type { Configuration } from 'webpack';
import { VariantError } from '../../shared/errors';
import { displayPath, isWithin } from '../../shared/files/paths';
import { canonicalPath, type VariantOptions } from '../../variants';

/** What a variant's configs say before they run. */
export interface Outline {
  folders: string[];
  reports: string[];
  /** The variant of a VariantPlugin that is for another. */
  otherVariant?: string;
}

export function outlineOf(configs: Configuration[], variant: string): Outline {
  const choices = configs.flatMap(({ plugins = [], context = '.' }) =>
    plugins
      .filter((plugin) => plugin && plugin.constructor.name === 'VariantPlugin')
      .map((plugin) => ({ root: context, ...(plugin as unknown as { options: VariantOptions }).options })),
  );
  const folders = configs.map(({ output }) => path.resolve(output?.path ?? 'dist'));
  const reports = choices.flatMap(({ root, context = '.', report }) =>
    report ? path.resolve(root, context, report.split('[variant]').join(variant)) : [],
  );
  return {
    // A hash in the path keeps different outputs apart.
    folders: folders
      .filter((folder) => !/\[(?:full)?hash\b/.test(folder))
      .map((folder) => canonicalPath(folder)),
    reports,
    otherVariant: choices.find((choice) => (choice.variant ?? variant) !== variant)?.variant,
  };
}

/** A folder within another's would ship with it, or be cleaned away. */
export function requireSeparateOutputs(outlines: Map<string, Outline>): void {
  for (const [variant, { folders, reports }] of outlines) {
    for (const [other, outline] of outlines) {
      if (other === variant) continue;
      for (const outer of folders) {
        const inner = outline.folders.find((folder) => isWithin(outer, folder));
        if (inner === undefined) continue;
        const clash =
          inner === outer
            ? `"${variant}" and "${other}" would both be written to ${displayPath(outer)}.`
            : `"${other}" would be written to ${displayPath(inner)}, inside the output of "${variant}".`;
        throw new VariantError(
          `${clash} Give each an output.path of its own, such as path.resolve('dist', process.env.VARIANT).`,
        );
      }
      const report = reports.find((file) => outline.reports.includes(file));
      if (report === undefined) continue;
      throw new VariantError(
        `"${variant}" and "${other}" would both write the report ${displayPath(report)}. Put [variant] in its name.`,
      );
    }
  }
}
