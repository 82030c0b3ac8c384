// Next.js finds its routes, their settings and their metadata files on the disk, where no loader or plugin is asked.
import path from 'node:path';
import { VariantError } from '../../shared/errors';
import { decodeLeniently } from '../../shared/text/encoding';
import { escapeRegExp } from '../../shared/text/escape';
import { parseScript } from '../../shared/text/parseScript';
import type { View } from '../../variants/view';
import { changeTo, namesInAnyLayer } from './asOnDisk';

const IN_APP =
  'page|route|layout|template|default|loading|error|global-error|not-found|global-not-found|forbidden|unauthorized|' +
  'sitemap|robots|manifest|(?:icon|apple-icon|opengraph-image|twitter-image)\\d?';
const BESIDE_APP = ['middleware', 'proxy', 'instrumentation', 'instrumentation-client'];
const METADATA =
  /(?:^|\/)(?:favicon\.ico|robots\.txt|sitemap\.xml|manifest\.(?:json|webmanifest)|(?:icon|apple-icon|opengraph-image|twitter-image)\d?\.(?:ico|jpe?g|png|gif|svg|alt\.txt))$/;
const SETTINGS =
  'config|runtime|dynamic|dynamicParams|revalidate|fetchCache|preferredRegion|maxDuration|instant|prefetch|ensureStatic';
const IS_SETTING = new RegExp(`^(?:${SETTINGS})$`);
const MAY_HAVE_SETTING = new RegExp(`\\bexport\\s+const\\s+(?:${SETTINGS})\\b`);

export function findRouteProblems(
  view: View,
  folder: string,
  extensions: string[] = ['tsx', 'ts', 'jsx', 'js'],
): VariantError[] {
  const ending = `\\.(?:${extensions.map(escapeRegExp).join('|')})$`;
  const [isScript, isAppRoute] = [new RegExp(ending), new RegExp(`(?:^|/)(?:${IN_APP})${ending}`)];
  const [app, pages] = ['app', 'pages'].map(
    (name) =>
      [name, `src/${name}`]
        .map((one) => path.join(folder, one))
        .find((one) => view.disk.stat(one) === 'folder') ??
      path.join(folder, view.list(path.join(folder, name)).length > 0 ? '' : 'src', name),
  ) as [string, string];
  const filesIn = (top: string, fits: (name: string) => boolean): string[] =>
    namesInAnyLayer(top, view)
      .filter(fits)
      .map((name) => path.join(top, name));
  const isRouted = (name: string): boolean => !/(?:^|\/)_[^/]*\//.test(name);
  const parent = path.dirname(view.disk.stat(app) === 'folder' ? app : pages);

  const routes = [
    ...filesIn(app, (name) => isRouted(name) && isAppRoute.test(name)),
    ...filesIn(pages, (name) => isScript.test(name) && !name.endsWith('.d.ts')),
    ...BESIDE_APP.flatMap((name) => extensions.map((one) => path.join(parent, `${name}.${one}`))),
  ];
  return [
    ...routes.flatMap((file) => judgeRoute(file, view) ?? []),
    ...filesIn(app, (name) => isRouted(name) && METADATA.test(name)).flatMap((file) => {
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
  if (!written || !kept) return undefined;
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
