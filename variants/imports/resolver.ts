// The one resolver for code that has no bundler to ask: relative paths, tsconfig's `paths`, package.json's `imports`, packages.
import fs from 'node:fs';
import { isBuiltin } from 'node:module';
import path from 'node:path';
import { lazy, resolveExports } from '../../shared/libraries';
import { getOrCreate, toList } from '../../shared/objects';
import { isStylesheet } from '../../shared/text/languageOf';
import type { Disk } from '../files/disk';
import { findFile } from '../layers/findFile';
import { isPathRequest } from '../layers/folders';
import { hasScheme } from '../layers/requests';
import type { View } from '../view';
import { createTsconfigReader } from './tsconfig';
import { findWorkspace, readPackage, type Package } from './workspace';

/** Which of them a tool takes is unknown, so each is a place to look. */
const CONDITIONS = [{}, { browser: true }, { require: true }, { conditions: ['source', 'types'] }];
const STYLE_CONDITIONS = [{ conditions: ['sass', 'style'] }];

export class Resolver {
  readonly tsconfigIn = createTsconfigReader();
  private readonly workspace = lazy(() => findWorkspace(this.root));
  private readonly packages = new Map<string, Package | null>();
  private readonly installed = new Map<string, string | null>();
  private readonly places = new Map<string, string[]>();

  constructor(private readonly root: string) {}

  /** The absolute paths that a request may mean, in the order in which they are tried. Each may lack its extension. */
  placesOf(request: string, folder: string, isStyle: boolean): string[] {
    if (isPathRequest(request)) return [path.resolve(folder, request)];
    if (hasScheme(request) || (!isStyle && request.startsWith('node:'))) return [];
    return getOrCreate(this.places, `${folder}\0${request}\0${isStyle}`, () => {
      const name = isStyle ? request.replace(/^~(?!\/)/, '') : request;
      return [
        ...(isStyle && name === request ? [path.resolve(folder, name)] : []),
        ...this.tsconfigIn(folder).placesOf(name),
        ...(name.startsWith('#')
          ? this.inImports(name, folder, isStyle)
          : this.inPackage(name, folder, isStyle)),
      ];
    });
  }

  /** The nearest package at or above a folder. */
  packageAround(folder: string): Package | undefined {
    const above = (): Package | undefined =>
      folder === path.dirname(folder) ? undefined : this.packageAround(path.dirname(folder));
    return getOrCreate(this.packages, folder, () => readPackage(folder) ?? above() ?? null) ?? undefined;
  }

  private inImports(request: string, folder: string, isStyle: boolean): string[] {
    const own = this.packageAround(folder);
    if (!own?.manifest.imports) return [];
    return mapped('imports', own, request, isStyle).flatMap((target) =>
      target.startsWith('.') ? path.join(own.folder, target) : this.inPackage(target, own.folder, isStyle),
    );
  }

  private inPackage(request: string, folder: string, isStyle: boolean): string[] {
    const [, name, rest = ''] = /^((?:@[^/]+\/)?[^/@][^/]*)(\/.*)?$/.exec(request) ?? [];
    const found =
      name === undefined || (!isStyle && isBuiltin(request)) ? undefined : this.named(name, folder);
    if (!found) return [];
    const { exports, sass, style, module, main } = found.manifest;
    const entries = (isStyle ? [sass, style] : [module, main]).filter((entry) => typeof entry === 'string');
    const plain = rest ? [rest] : [...entries, '.'];
    const targets = exports ? mapped('exports', found, `.${rest}`, isStyle) : [];
    // Sass reads past a package's exports.
    return [...targets, ...(exports && !isStyle ? [] : plain)].map((target) =>
      path.join(found.folder, target),
    );
  }

  private named(name: string, folder: string): Package | undefined {
    const own = this.packageAround(folder);
    if (own?.manifest.name === name && own.manifest.exports) return own;
    const installed = this.installedAt(name, own?.folder ?? folder);
    if (installed) return this.packageAround(installed);
    return this.workspace()?.packages.find(({ manifest }) => manifest.name === name);
  }

  private installedAt(name: string, folder: string): string | null {
    return getOrCreate(this.installed, `${folder}\0${name}`, () => {
      const place = path.join(folder, 'node_modules', name);
      if (fs.existsSync(path.join(place, 'package.json'))) return fs.realpathSync(place);
      return folder === path.dirname(folder) ? null : this.installedAt(name, path.dirname(folder));
    });
  }
}

function mapped(
  field: 'imports' | 'exports',
  { manifest }: Package,
  request: string,
  isStyle: boolean,
): string[] {
  const targets = (isStyle ? STYLE_CONDITIONS : CONDITIONS).flatMap((options) => {
    try {
      return toList<string>(resolveExports()[field](manifest, request, options) ?? undefined);
    } catch {
      // It throws where the package has no such entry.
      return [];
    }
  });
  return [...new Set(targets)];
}

const resolvers = new WeakMap<Disk, Resolver>();

/** It remembers what it has read, so give it a snapshot. Variants on one disk share it. */
export const resolverOf = ({ disk, root }: View): Resolver =>
  getOrCreate(resolvers, disk, () => new Resolver(root));

/** A path that some layer has, before overlays and swaps. An overlay's file can import all that its original can. */
export function resolveImport(
  view: View,
  request: string,
  issuer: string,
  isStyle = isStylesheet(issuer),
): string | undefined {
  const { overlays } = view.pipeline;
  const original = overlays.originalOf(issuer);
  // The aliases and packages are those of the place that the file takes.
  const origins = isPathRequest(request) ? [issuer, original] : [original, issuer];
  for (const origin of new Set(origins)) {
    const places = resolverOf(view).placesOf(request, path.dirname(origin), isStyle);
    const found = places.flatMap((place) => findFile(place, isStyle, view.router.has) ?? []);
    const isBeneath = (file: string): boolean =>
      original !== issuer && overlays.originalOf(file) === original;
    if (found.length > 0) return found.find(isBeneath) ?? found[0];
  }
  return undefined;
}
