import path from 'node:path';
import type { ResolveData, Resolver } from 'webpack';
import { isPathRequest } from '../../variants/layers/folders';
import { escapePath, splitRequest } from '../../variants/layers/requests';
import { keepAnswer } from './resolveOnce';
import type { SwapState } from './swapState';

export interface WatchedPaths extends Partial<
  Pick<ResolveData, 'fileDependencies' | 'contextDependencies' | 'contextInfo'>
> {
  missingDependencies: { addAll(paths: Set<string>): void };
}

export interface Found {
  /** `false` where an alias or a `browser` field has emptied the module. */
  file: string | false;
  suffix: string;
  /** webpack alone would not find it. */
  isFromOtherLayer?: boolean;
}

// The resolver looks for these on its own account.
const DESCRIPTION_FILE = /^(?:package|[jt]sconfig)\.json$/;

/** Looks files up with webpack's resolver. It never changes the resolver's answers, so they can stay cached. */
export class Finder {
  constructor(
    private readonly state: SwapState,
    private readonly resolver: Resolver,
    private readonly issuer: string,
    private readonly watched: WatchedPaths | undefined,
  ) {}

  /** Resolves from `folder`; failing that, in the other layers. */
  async find(folder: string, name: string, suffix: string): Promise<Found | undefined> {
    const tried = new Set<string>();
    const found = await this.resolve(folder, name, suffix, tried);
    const { overlays } = this.state;
    if (found || overlays.isEmpty) return found;
    this.watched?.missingDependencies.addAll(
      new Set([...tried].flatMap((file) => overlays.suffixes.placesAround(file))),
    );
    const other =
      (await this.findInLayers(tried, name, suffix)) ?? (await this.findBeneath(folder, name, suffix));
    return other && { ...other, isFromOtherLayer: true };
  }

  /** A swap's `to`: a path from the context, else a package there or beside the importer. */
  async findTarget(to: string, importerFolder: string): Promise<Found | undefined> {
    const { root } = this.state;
    const { name, suffix } = splitRequest(escapeLoaderSyntax(to));
    const local = await this.find(root, path.resolve(root, name), suffix);
    if (local || isPathRequest(name)) return local;
    return (await this.find(root, name, suffix)) ?? this.find(importerFolder, name, suffix);
  }

  /** The paths that the resolver tried already have aliases and extensions applied. */
  private async findInLayers(tried: Set<string>, name: string, suffix: string): Promise<Found | undefined> {
    const { overlays, layers, disk, root } = this.state;
    const segments = name.split('/');
    for (const missing of tried) {
      const base = path.basename(missing);
      if (DESCRIPTION_FILE.test(base) && base !== segments.at(-1)) continue;
      // For `a/b` in `resolve.modules`, the resolver gives up at a missing `a`.
      const rest = !isPathRequest(name) && base === segments[0] ? segments.slice(1) : [];
      const candidates = overlays.candidatesOf(layers.canonicalOfMissing(missing));
      for (const candidate of candidates.length > 1 ? candidates : []) {
        if (disk.kindOf(candidate) === 'missing') continue;
        const found = await this.resolve(root, path.join(candidate, ...rest), suffix);
        if (found) return found;
      }
    }
    return undefined;
  }

  /** For imports that leave the overlay's folder: `../lib`, or a package installed beside the original. */
  private async findBeneath(folder: string, name: string, suffix: string): Promise<Found | undefined> {
    const candidates = this.state.overlays.candidatesOf(folder);
    for (const beneath of candidates.slice(candidates.indexOf(folder) + 1)) {
      const found = await this.resolve(beneath, name, suffix);
      if (found) return found;
    }
    return undefined;
  }

  private resolve(
    folder: string,
    name: string,
    suffix: string,
    tried?: Set<string>,
  ): Promise<Found | undefined> {
    const request = (isPathRequest(name) ? escapePath(name) : name) + suffix;
    const missingDependencies = tried ?? new Set<string>();
    const { resolver } = this;
    const { fileDependencies, contextDependencies, contextInfo } = this.watched ?? {};
    const context = { fileDependencies, contextDependencies, missingDependencies };
    return new Promise((resolve) => {
      resolver.resolve(
        contextInfo ?? { issuer: this.issuer },
        folder,
        request,
        context,
        (error, _, result) => {
          this.watched?.missingDependencies.addAll(missingDependencies);
          if (error || !result) return resolve(undefined);
          if (contextInfo) keepAnswer(fileDependencies!, { resolver, folder, request, result });
          resolve({ file: result.path, suffix: (result.query ?? '') + (result.fragment ?? '') });
        },
      );
    });
  }
}

const escapeLoaderSyntax = (to: string): string => to.replaceAll('!', '\0!');
