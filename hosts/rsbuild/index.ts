import type { RsbuildPluginAPI } from '@rsbuild/core' with { 'resolution-mode': 'import' };
import { applyVariant, type Framework } from '../rspack/applyVariant';
import type { Compiler } from '../../plugins/module-swap/rspack/types';
import { commonTo, joinReports, readChoice, type VariantOptions, type VariantReport } from '../../variants';
import { takeOverCopying } from './internals';
import { emitPublicFolders } from './publicFolders';

export type { VariantOptions };

/** It names no type of Rsbuild's, so that it fits each major version. */
export interface RsbuildVariantPlugin {
  name: string;
  setup(api: object): void;
}

/** Builds one variant of a `variants.config.js`. */
export function variant(options?: VariantOptions): RsbuildVariantPlugin {
  const choice = readChoice(options);
  return { name: 'variant-loaders', setup: (api) => setup(api as RsbuildPluginAPI, choice) };
}

function setup(api: RsbuildPluginAPI, choice: VariantOptions): void {
  const unused = new Map<string, string[]>();
  const reports = new Map<string, VariantReport>();

  api.modifyRspackConfig((config, { environment: { name, config: settings }, environments }) => {
    const framework: Framework = {
      onUnused(warnings) {
        unused.set(
          name,
          warnings.map(({ message }) => message),
        );
        const everywhere =
          unused.size < Object.keys(environments).length ? [] : commonTo([...unused.values()]);
        return warnings.filter(({ message }) => everywhere.includes(message));
      },
      onReport: (report) => joinReports([...reports.set(name, report).values()]),
    };

    const folders = takeOverCopying(settings.server.publicDir);
    const isBuild = api.context.action === 'build';
    const wanted = folders.filter(
      ({ copyOnBuild }) =>
        (isBuild && copyOnBuild === true) || ((!isBuild || copyOnBuild) && settings.output.target !== 'node'),
    );

    const apply = (compiler: Compiler): void =>
      emitPublicFolders(compiler, applyVariant(compiler, choice, framework), wanted, isBuild);
    config.plugins.push({ name: 'VariantPlugin', apply });
  });
}
