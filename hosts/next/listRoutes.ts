import path from 'node:path';
import { escapeRegExp } from '../../shared/text/escape';
import type { View } from '../../variants';
import { namesInAnyLayer } from './onDisk';

const WITH_SETTINGS =
  '(?:^|/)(?:page|route|layout|default|sitemap|robots|manifest|(?:icon|apple-icon|opengraph-image|twitter-image)\\d?)|^not-found';
const WITHOUT_SETTINGS =
  '(?:^|/)(?:template|loading|error|global-error|global-not-found|forbidden|unauthorized)|/not-found';
const METADATA =
  /(?:^|\/)(?:favicon\.ico|robots\.txt|sitemap\.xml|manifest\.(?:json|webmanifest)|(?:icon|apple-icon|opengraph-image|twitter-image)\d?\.(?:ico|jpe?g|png|gif|svg|alt\.txt))$/;

/** Absolute paths at which Next.js looks. Those beside the app's folder need not exist. */
export interface Routes {
  /** Scripts that Next.js parses for exports such as `runtime`. */
  withSettings: string[];
  withoutSettings: string[];
  metadata: string[];
  /** Files of the pages router with a variant's suffix, which Next.js takes for part of the route's name. */
  suffixed: string[];
}

export function listRoutes(
  view: View,
  folder: string,
  extensions: string[] = ['tsx', 'ts', 'jsx', 'js'],
): Routes {
  const scriptNamed = (stem: string): RegExp =>
    new RegExp(`(?:${stem})\\.(?:${extensions.map(escapeRegExp).join('|')})$`);
  const [app, pages] = ['app', 'pages'].map(
    (name) =>
      [name, `src/${name}`]
        .map((one) => path.join(folder, one))
        .find((one) => view.disk.stat(one) === 'folder') ??
      path.join(folder, view.list(path.join(folder, name)).length > 0 ? '' : 'src', name),
  ) as [string, string];
  const routed = namesInAnyLayer(app, view).filter((name) => !/(?:^|\/)_[^/]*\//.test(name));
  const inApp = (pattern: RegExp): string[] =>
    routed.filter((name) => pattern.test(name)).map((name) => path.join(app, name));
  const script = scriptNamed('');
  const inPages = namesInAnyLayer(pages, view)
    .filter((name) => script.test(name) && !name.endsWith('.d.ts'))
    .map((name) => path.join(pages, name));
  const parent = path.dirname(view.disk.stat(app) === 'folder' ? app : pages);
  const beside = (...stems: string[]): string[] =>
    stems.flatMap((stem) => extensions.map((one) => path.join(parent, `${stem}.${one}`)));

  return {
    withSettings: [...inApp(scriptNamed(WITH_SETTINGS)), ...inPages, ...beside('middleware', 'proxy')],
    withoutSettings: [
      ...inApp(scriptNamed(WITHOUT_SETTINGS)),
      ...beside('instrumentation', 'instrumentation-client'),
    ],
    metadata: inApp(METADATA),
    suffixed: inPages.filter((file) =>
      view.pipeline.overlays.suffixes
        .suffixesOf(file)
        .some((suffix) => !extensions.some((one) => `.${one}`.startsWith(`${suffix}.`))),
    ),
  };
}
