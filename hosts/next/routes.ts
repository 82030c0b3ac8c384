// Next.js finds its routes, their settings and their metadata files on the disk, where no loader or plugin is asked.
import { VariantError } from '../../shared/errors';
import { decodeLeniently } from '../../shared/text/encoding';
import { parseScript } from '../../shared/text/parseScript';
import { createLocator } from '../../shared/text/position';
import type { View } from '../../variants';
import type { Routes } from './listRoutes';
import { cannotHonour, refuseChanges, USE_RUN } from './onDisk';

const SETTINGS =
  'config|runtime|dynamic|dynamicParams|revalidate|fetchCache|preferredRegion|maxDuration|instant|prefetch|ensureStatic';
const IS_SETTING = new RegExp(`^(?:${SETTINGS})$`);
const MAY_HAVE_SETTING = new RegExp(`\\bexport\\s+const\\s+(?:${SETTINGS})\\b`);

const MOVE_BRANCHES = 'Move them to a file that this one imports.';

export function findRouteProblems(view: View, routes: Routes): VariantError[] {
  return [
    ...[...routes.withSettings, ...routes.withoutSettings].flatMap((file) => checkRoute(file, view) ?? []),
    ...routes.suffixed.map((file) =>
      cannotHonour(
        view,
        file,
        'takes this for a suffixed file',
        'it would be a route of its own. Give the suffix to a file that the page imports.',
      ),
    ),
    ...refuseChanges(
      view,
      routes.metadata,
      'it reads a metadata file as it is on disk. Generate it with a script of that name, or import the file and give it in `metadata`.',
    ),
  ];
}

function checkRoute(file: string, view: View): VariantError | undefined {
  const found = view.locate(file);
  if (found === undefined) return undefined;
  const fail = (reason: string, at: string = file): VariantError =>
    new VariantError(`${reason} ${USE_RUN}`).inFile(view.nameOf(at));
  const byExtension =
    'Give such routes an extension of their own, as in page.pro.tsx, and choose with pageExtensions.';
  if (found === false)
    return fail(
      `Variant "${view.name}" swaps this route for nothing, which Next.js cannot honour. ${byExtension}`,
    );
  if (!view.disk.isFile(file)) {
    // An overlay's page.tsx stands for page.js, which is checked itself.
    if (!view.pipeline.overlays.standsIn(view.layersOf(file).at(-1)!)) return undefined;
    return fail(
      `Only ${view.pipeline.overlays.layerOf(found) ? 'an overlay' : 'a suffix'} has this file, and Next.js looks for it at ${view.nameOf(file)}. ` +
        `Add one there for it to cover, such as a page that calls notFound().`,
      found,
    );
  }
  const [written, kept] = textsOf(file, view).map((code, index) =>
    settingsIn(code, index === 0 ? file : found),
  );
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

/** As it is written, and as the variant has it. */
const textsOf = (file: string, view: View): [string, string] => [
  decodeLeniently(view.disk.read(file)),
  decodeLeniently(view.observe({ warning: () => {} }, () => view.read(file))),
];

/** A type that is declared twice, which Turbopack lets pass. */
const TYPE_BEFORE = /\b(?:type|interface|enum)\s+$|\bimport\s+type\b[^'"]*$/;

/** Turbopack parses a route for its settings before any loader has run, and its error does not say so. */
export function findUnparsedRoutes(view: View, routes: string[]): VariantError[] {
  return routes.flatMap((file) => {
    const found = view.disk.isFile(file) && view.locate(file);
    if (!found) return [];
    const [written, kept] = textsOf(file, view);
    const offset = written === kept ? undefined : firstMistakeIn(written, file);
    if (offset === undefined || firstMistakeIn(kept, found) !== undefined) return [];
    return new VariantError(
      'Turbopack parses a route as it is on disk, where these branches do not parse together. ' +
        `${MOVE_BRANCHES} Or run Next.js with --webpack.`,
      createLocator(written)(offset),
    ).inFile(view.nameOf(file));
  });
}

function firstMistakeIn(code: string, file: string): number | undefined {
  try {
    const offsets = (parseScript(code, file).errors ?? []).map(({ pos }) => pos);
    return offsets.find((offset) => !TYPE_BEFORE.test(code.slice(0, offset)));
  } catch (error) {
    return (error as { pos?: number }).pos;
  }
}
