// TypeScript opens files for itself. Both tools that run it in a build can be given another module in its place.
import type { Compiler } from 'webpack';
import type { ConfigFile } from '../../../variants';
import type { Wire } from '../../webpack-rspack/serve';
import type { CurrentView } from '../../webpack-rspack/driveBuild';
import { serveToForkTsChecker } from './forkTsChecker';
import { serveToTsLoader, type Listeners } from './tsLoader';

/** `configFile` is undefined if the config was given as an object. */
export function serveToTypeScript(
  compiler: Compiler,
  currentView: CurrentView,
  configFile: ConfigFile | undefined,
  listeners: Listeners,
): Wire {
  serveToForkTsChecker(compiler, currentView, listeners.reporter, configFile);
  return serveToTsLoader(compiler, currentView, listeners);
}
