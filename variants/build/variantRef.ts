// For a host that transforms files in other processes, and gives them only JSON. That JSON may be deployed, as Next.js's is.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import v8 from 'node:v8';
import { VariantError } from '../../shared/errors';
import { displayPath } from '../../shared/files/paths';
import { getOrCreate } from '../../shared/objects';
import { digestOfFile } from '../config/loadConfig';
import type { VariantsConfig } from '../config/schema';
import type { LinkOptions } from '../layers/folders';
import { openForHost, type OpenedVariant } from '../openForHost';
import type { View } from '../view';
import { writeGenerated } from './generatedFiles';

/** Says where a variant is described, and holds none of its settings. */
export interface VariantRef {
  config: string;
  variant: string;
  context: string;
  links?: LinkOptions;
  /** For the host's caches. */
  key: string;
  /** Of the config's files, to tell an edit. */
  digest: string;
}

const SERIALIZED = '.v8';

/** `host` is as users know it. */
export function createRef({ view, configFile }: OpenedVariant, host: string): VariantRef {
  const { name: variant, root: context, key, pipeline } = view;
  const config = configFile?.files[0] ?? fileHolding(pipeline.config, context, host);
  return { config, variant, context, links: pipeline.links, key, digest: digestOfFile(config) };
}

/** False if the config holds a function. */
export function canBeSent(config: VariantsConfig): boolean {
  try {
    v8.serialize(config);
    return true;
  } catch {
    return false;
  }
}

function fileHolding(config: VariantsConfig, root: string, host: string): string {
  if (canBeSent(config)) return writeGenerated(root, SERIALIZED, v8.serialize(config));
  const exporter = Object.values(createRequire(__filename).cache).find(
    (module) => module?.exports === config,
  );
  if (exporter) return exporter.filename;
  throw new VariantError(
    `The config holds a function, which cannot be sent to the processes of ${host}. Give the config option as a path.`,
  );
}

const opened = new Map<string, OpenedVariant>();

/** Throws if the config is no longer the one that the host was started with. */
export function openFromRef(ref: VariantRef): View {
  const { config, variant, context, digest } = ref;
  return getOrCreate(opened, JSON.stringify(ref), () => {
    if (digestOfFile(config) !== digest) throw editedConfig(config);
    const given = config.endsWith(SERIALIZED)
      ? (v8.deserialize(fs.readFileSync(config)) as VariantsConfig)
      : config;
    return openForHost({ config: given, variant }, context, ref.links);
  }).view;
}

const editedConfig = (file: string): VariantError =>
  new VariantError('The variants config has changed since it was loaded. Restart to use it.').inFile(
    displayPath(file),
  );

/** For a process that outlives an edit of the config. */
export function requireUnedited({ config, digest }: VariantRef): void {
  if (digestOfFile(config) !== digest) throw editedConfig(config);
}
