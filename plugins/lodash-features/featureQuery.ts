// A slimmed file is a module of its own, told apart by a query. As the query is part of webpack's key for the module,
// neither a cache nor the order of imports can mix it up with the whole file or with another set of features.
import type { Feature } from './schema';

const PREFIX = '?lodash-without=';

export const featureQuery = (off: readonly Feature[]): string => PREFIX + off.join();

export function parseFeatureQuery(resource: string): { file: string; off: Feature[] } | undefined {
  const start = resource.lastIndexOf(PREFIX);
  if (start < 0) return undefined;
  return {
    file: resource.slice(0, start),
    off: resource.slice(start + PREFIX.length).split(',') as Feature[],
  };
}
