import { applyVariant, type Framework } from '../rspack/applyVariant';
import type { Compiler } from '../../plugins/module-swap/rspack/types';
import { readChoice } from '../../variants/config/choice';
import type { VariantOptions } from '../../variants/config/choice/schema';
import { commonTo, joinReports } from '../../variants/build/severalCompilers';
import type { VariantReport } from '../../variants/report';
import { emitPublicFolders, type PublicFolder } from './publicFolders';

export type { VariantOptions };

export interface RsbuildVariantPlugin {
  name: string;
  setup(api: object): void;
}

interface Config {
  output: { target?: string };
  server: { publicDir: PublicFolder[] };
}

/** The part of Rsbuild's plugin API that is used here. */
interface Api {
  context: { rootPath: string; action?: string };
  modifyRspackConfig(
    modify: (
      config: { plugins: unknown[] },
      utils: { environment: { name: string; config: Config }; environments: object },
    ) => void,
  ): void;
}

/** Builds one variant of a `variants.config.js`. */
export function variant(options?: VariantOptions): RsbuildVariantPlugin {
  const choice = readChoice(options);
  return { name: 'variant-loaders', setup: (api) => setup(api as Api, choice) };
}

function setup(api: Api, choice: VariantOptions): void {
  const unused = new Map<string, string[]>();
  const reports = new Map<string, VariantReport>();
  const asGiven = new WeakMap<PublicFolder, PublicFolder>();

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

    // Rsbuild would copy them as they are, and before it knows whether the build fails. Environments share the objects.
    const folders = settings.server.publicDir.map((folder) => {
      if (!asGiven.has(folder)) asGiven.set(folder, { ...folder });
      folder.copyOnBuild = false;
      return asGiven.get(folder)!;
    });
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
