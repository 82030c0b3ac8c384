import { loadOwnFile } from '../libraries';
import type { LoaderContext, LoaderEntry } from './loaderContext';
import { getOrCreate } from '../objects';
import type { Role, Step } from '../steps/step';

/** What each of our loaders tells the others about itself. */
export interface OwnLoader {
  name: string;
  role?: Role;
  createStep: (options: unknown, root: string) => Step;
}

const OWN_PATH =
  /[\\/]dist[\\/]loaders[\\/](?:file-replace|ifdef|string-replace|filename-injector|sass-asset-map|merge)[\\/]index\.js$/;

// Asked several times for each file, and `require` is slow even for what it has loaded.
const loadersByPath = new Map<string, OwnLoader | null>();

export function ownLoaderAt(path: string): OwnLoader | undefined {
  const load = (): OwnLoader | null =>
    (OWN_PATH.test(path) && loadOwnFile<{ own?: OwnLoader }>(path).own) || null;
  return getOrCreate(loadersByPath, path, load) ?? undefined;
}

/** Whether an inline request has one of our loaders in it. */
export const namesOwnLoader = (request = ''): boolean =>
  request.includes('!') && request.split('!').some((part) => OWN_PATH.test(part.replace(/\?.*/, '')));

export const roleOf = ({ path }: LoaderEntry): Role | undefined => ownLoaderAt(path)?.role;

export const isForeign = ({ path }: LoaderEntry): boolean => ownLoaderAt(path) === undefined;

/** Loaders are listed in the reverse of the order in which they run. Both of these give the running order. */
export const earlierLoaders = ({ loaders, loaderIndex }: LoaderContext): LoaderEntry[] =>
  loaders.slice(loaderIndex + 1).reverse();

export const laterLoaders = ({ loaders, loaderIndex }: LoaderContext): LoaderEntry[] =>
  loaders.slice(0, loaderIndex).reverse();

export const optionsOf = ({ options, query = '' }: LoaderEntry): unknown =>
  options ?? (query.startsWith('??') ? '' : query);

export const packageNameOf = ({ path }: Pick<LoaderEntry, 'path'>): string =>
  /.*node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+)/.exec(path)?.[1] ?? path.replace(/.*[\\/]/, '');

/** Validates and prepares each options object once. One cache serves one build, as options may change between builds. */
export class StepCache {
  private readonly steps = new Map<OwnLoader, Map<unknown, Step>>();

  constructor(private readonly root: string) {}

  stepFor(loader: OwnLoader, options: unknown): Step {
    const byOptions = getOrCreate(this.steps, loader, () => new Map<unknown, Step>());
    return getOrCreate(byOptions, options, () => loader.createStep(options, this.root));
  }

  /** `entries` are all ours. The steps come in an order that honours their roles. */
  stepsFor(entries: readonly LoaderEntry[]): Step[] {
    const firstInjector = entries.findIndex((entry) => roleOf(entry) === 'inject');
    const rank = (entry: LoaderEntry): number => {
      const index = entries.indexOf(entry);
      if (roleOf(entry) === 'replace') return -2;
      return roleOf(entry) === 'strip' && firstInjector !== -1 ? Math.min(index, firstInjector - 0.5) : index;
    };
    return entries
      .toSorted((a, b) => rank(a) - rank(b))
      .map((entry) => this.stepFor(ownLoaderAt(entry.path)!, optionsOf(entry)));
  }
}
