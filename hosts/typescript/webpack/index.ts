// TypeScript opens files for itself. Both tools that run it in a build can be given another module in its place.
import type { Compiler } from 'webpack';
import type { ConfigFile } from '../../../variants/config/loadConfig';
import type { VariantsConfig } from '../../../variants/config/schema';
import type { Wire } from '../../webpack/serve/toLoaders';
import type { CurrentView } from '../../webpack-rspack/views';
import { serveToForkTsChecker } from './forkTsChecker';
import { serveToTsLoader, type Listeners } from './tsLoader';

/** `source` is the config's file, or the config if it was given as an object. */
export function serveToTypeScript(
  compiler: Compiler,
  currentView: CurrentView,
  source: ConfigFile | VariantsConfig,
  listeners: Listeners,
): Wire {
  const [config, file] = 'variants' in source ? [source] : [source.config, source.files[0]];
  serveToForkTsChecker(compiler, currentView, listeners.verdicts, file ?? config);
  return serveToTsLoader(compiler, currentView, config, listeners);
}
