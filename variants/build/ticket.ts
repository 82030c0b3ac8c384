// For a host that transforms files in other processes, and gives them only JSON. That JSON may be deployed, as Next.js's is.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import v8 from 'node:v8';
import { VariantError } from '../../shared/errors';
import { digestOf } from '../../shared/files/fingerprint';
import { displayPath } from '../../shared/files/paths';
import { getOrCreate, isRecord } from '../../shared/objects';
import { OwnFolder } from '../../shared/write';
import type { VariantOptions } from '../config/choice/schema';
import type { VariantsConfig } from '../config/schema';
import { unlessAbsent } from '../files/disk';
import { openForHost, type OpenedVariant } from '../openForHost';
import type { View } from '../view';

/** Says where a variant is described, and holds none of its settings. */
export interface Ticket {
  config: string;
  variant: string;
  context: string;
  /** For the host's caches. */
  key: string;
  /** Of the config's files, to tell an edit. */
  digest: string;
}

const SERIALIZED = '.v8';

export const toHex = (digest: string): string => Buffer.from(digest, 'base64').toString('hex', 0, 10);

/** Writes a file for the host to load, named by its content, and gives its path. */
export function writeGenerated(root: string, extension: string, content: string | Buffer): string {
  const file = path.join(root, 'node_modules/.cache/variant-loaders', toHex(digestOf(content)) + extension);
  return fs.existsSync(file) ? file : new OwnFolder(path.dirname(file)).write(file, { content });
}

/** `host` is as users know it. */
export function ticketFor(
  { config }: VariantOptions,
  { view, configFile }: OpenedVariant,
  host: string,
): Ticket {
  const file = configFile?.files[0] ?? fileHolding(config as VariantsConfig, view.root, host);
  return { config: file, variant: view.name, context: view.root, key: view.key, digest: digestOfFile(file) };
}

function fileHolding(config: VariantsConfig, root: string, host: string): string {
  try {
    return writeGenerated(root, SERIALIZED, v8.serialize(config));
  } catch (error) {
    if (isRecord(error) && 'syscall' in error) throw error;
  }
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
export function redeem(ticket: Ticket): View {
  const { config, variant, context, digest } = ticket;
  return getOrCreate(opened, JSON.stringify(ticket), () => {
    if (digestOfFile(config) !== digest) throw editedConfig(config);
    const given = config.endsWith(SERIALIZED)
      ? (v8.deserialize(fs.readFileSync(config)) as VariantsConfig)
      : config;
    return openForHost({ config: given, variant }, context);
  }).view;
}

const editedConfig = (file: string): VariantError =>
  new VariantError('The variants config has changed since it was loaded. Restart to use it.').inFile(
    displayPath(file),
  );

/** For a process that outlives an edit of the config. */
export function requireUnedited({ config, digest }: Ticket): void {
  if (digestOfFile(config) !== digest) throw editedConfig(config);
}

const digestOfFile = (file: string): string => digestOf(unlessAbsent(() => fs.readFileSync(file)) ?? '');
