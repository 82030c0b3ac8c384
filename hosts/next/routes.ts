// Next.js finds its routes, their settings and their metadata files on the disk, where no loader or plugin is asked.
import { VariantError } from '../../shared/errors';
import { decodeLeniently } from '../../shared/text/encoding';
import { parseScript } from '../../shared/text/parseScript';
import type { View } from '../../variants/view';
import { changeTo } from './asOnDisk';
import type { Routes } from './listRoutes';

const SETTINGS =
  'config|runtime|dynamic|dynamicParams|revalidate|fetchCache|preferredRegion|maxDuration|instant|prefetch|ensureStatic';
const IS_SETTING = new RegExp(`^(?:${SETTINGS})$`);
const MAY_HAVE_SETTING = new RegExp(`\\bexport\\s+const\\s+(?:${SETTINGS})\\b`);

export const MOVE_BRANCHES = 'Move them to a file that this one imports.';

export function findRouteProblems(view: View, routes: Routes): VariantError[] {
  return [
    ...[...routes.withSettings, ...routes.withoutSettings].flatMap((file) => judgeRoute(file, view) ?? []),
    ...routes.metadata.flatMap((file) => {
      const change = changeTo(file, view);
      if (!change) return [];
      return new VariantError(
        `Variant "${view.name}" ${change}, which Next.js cannot honour: it reads a metadata file as it is on disk. ` +
          'Generate it with a script of that name, or import the file and give it in `metadata`.',
      ).inFile(view.nameOf(file));
    }),
  ];
}

function judgeRoute(file: string, view: View): VariantError | undefined {
  const found = view.locate(file);
  if (found === undefined) return undefined;
  const fail = (reason: string, at: string = file): VariantError =>
    new VariantError(reason).inFile(view.nameOf(at));
  const byExtension =
    'Give such routes an extension of their own, as in page.pro.tsx, and choose with pageExtensions.';
  if (found === false)
    return fail(
      `Variant "${view.name}" swaps this route for nothing, which Next.js cannot honour. ${byExtension}`,
    );
  if (!view.disk.isFile(file)) {
    // An overlay's page.tsx stands for page.js, which is judged itself.
    if (!view.pipeline.overlays.layerOf(view.layersOf(file).at(-1)!)) return undefined;
    return fail(
      `Only an overlay has this file, and Next.js looks for it at ${view.nameOf(file)}. ` +
        `Add one there for the overlay to cover, such as a page that calls notFound(). Or: ${byExtension}`,
      found,
    );
  }
  const [written, kept] = [
    view.disk.read(file),
    view.observe({ warning: () => {} }, () => view.read(file)),
  ].map((content, index) => settingsIn(decodeLeniently(content), index === 0 ? file : found));
  if (!kept) return undefined;
  if (!written)
    return kept.size === 0
      ? undefined
      : fail(
          `Next.js would miss the export \`${[...kept.keys()][0]}\`: it reads a route's settings from this file as it is on disk, ` +
            `where the branches do not parse together. ${MOVE_BRANCHES}`,
        );
  const name = [...written.keys(), ...kept.keys()].find((key) => written.get(key) !== kept.get(key));
  if (name === undefined) return undefined;
  return fail(
    `Variant "${view.name}" changes the export \`${name}\`, which Next.js cannot honour: it reads a route's settings ` +
      'from this file as it is on disk. Make it the same in every variant and overlay.',
  );
}

/** The values of each setting, as text. Undefined if the script does not parse. */
function settingsIn(code: string, file: string): Map<string, string> | undefined {
  const settings = new Map<string, string>();
  if (!MAY_HAVE_SETTING.test(code)) return settings;
  try {
    for (const statement of parseScript(code, file).program.body) {
      const declaration = statement.type === 'ExportNamedDeclaration' ? statement.declaration : undefined;
      for (const { id, init } of declaration?.type === 'VariableDeclaration'
        ? declaration.declarations
        : []) {
        if (id.type === 'Identifier' && IS_SETTING.test(id.name) && init)
          settings.set(id.name, (settings.get(id.name) ?? '') + JSON.stringify(init, withoutLayout));
      }
    }
  } catch {
    return undefined;
  }
  return settings;
}

const withoutLayout = (key: string, value: unknown): unknown =>
  /^(?:start|end|loc|extra)$/.test(key) ? undefined : value;
