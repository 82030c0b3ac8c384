import { loadOwnFile } from '../shared/libraries';
import type { VariantOptions } from './config/choice/schema';
import type { VariantView } from './view';

/** The source tree as one variant sees it. */
export function openVariant(options?: VariantOptions): VariantView {
  // Loaded late, as the package's root is also imported by builds that use only the loaders.
  const { openForHost } = loadOwnFile<typeof import('./openForHost')>(`${__dirname}/openForHost.js`);
  return openForHost(options, process.cwd()).view;
}
