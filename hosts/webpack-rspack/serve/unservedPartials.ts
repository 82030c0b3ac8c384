import type { Compilation } from 'webpack';
import { watchIn } from '../../../shared/bundler/watchedFiles';
import { VariantError } from '../../../shared/errors';
import type { Declare } from '../../../shared/files/files';
import type { View } from '../../../variants/view';
import { readingsOf, type Readings } from './readings';

const REMEDIES: [tool: RegExp, remedy: string][] = [
  [
    /sass-loader/,
    "Load it with the modern API of sass-loader 13 or later (api: 'modern', the default from version 16), " +
      'outside thread-loader and not through an importer of your own',
  ],
  [/less-loader/, 'Run less-loader outside thread-loader, and with no file manager of your own'],
  [
    /stylus-loader/,
    'Stylus has no way to be given the variant. Move what differs into the stylesheet that imports it',
  ],
];

export function findUnservedPartials(compilation: Compilation, view: View): Map<string, VariantError> {
  const watch = watchIn(compilation);
  return new Map(
    [...compilation.modules].flatMap((module) => {
      const readings = readingsOf(module);
      return readings ? [...unservedIn(readings, module.identifier(), view, watch)] : [];
    }),
  );
}

/** A preprocessor uses all that it reads, so a partial that the variant changes needs no further evidence. */
export function unservedIn(
  readings: Readings,
  identifier: string,
  view: View,
  watch: Declare,
): Map<string, VariantError> {
  const errors = new Map<string, VariantError>();
  for (const [file, declarer] of readings.declared) {
    if (!/\.(?:s[ac]ss|less|styl)$/i.test(file)) continue;
    // thread-loader declares files for the loaders behind it.
    const tool =
      declarer === 'thread-loader' ? (/(?:sass|less|stylus)-loader/.exec(identifier)?.[0] ?? '') : declarer;
    const remedy = REMEDIES.find(([name]) => name.test(tool))?.[1];
    const wasServed = readings.wired.includes(declarer) && readings.touched.includes(file);
    const missed =
      remedy &&
      !wasServed &&
      view.observe({ dependency: watch, warning: () => {} }, () => whatIsMissed(file, view));
    if (!missed) continue;
    const reason = `This partial was read without VariantPlugin's importer, by ${tool}, so ${missed} would be ignored.`;
    errors.set(
      file,
      new VariantError(`${reason} ${remedy}; or import it from a script.`).inFile(view.nameOf(file)),
    );
  }
  return errors;
}

function whatIsMissed(file: string, view: View): string | undefined {
  const changes = 'its directives, strings or replacement';
  try {
    const found = view.locate(file);
    if (found === undefined) return undefined;
    if (found !== file)
      return found && view.layers.overlays.layerOf(found) ? `its overlay ${view.nameOf(found)}` : 'its swap';
    const source = view.sourceOf(file);
    return view.run(file, { source }) === source ? undefined : changes;
  } catch {
    return changes;
  }
}
