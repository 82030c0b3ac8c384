// What fork-ts-checker-webpack-plugin's processes are told. Its options reach them as JSON in an environment variable.
import v8 from 'node:v8';
import zlib from 'node:zlib';
import type { VariantsConfig } from '../../../variants/config/schema';
import type { LinkOptions } from '../../../variants/layers/folders';

export interface CheckerTask {
  /** The path of the TypeScript that the plugin would have loaded. */
  typescript: string;
  /** The config, or its path. */
  config: VariantsConfig | string;
  variant: string;
  root: string;
  links?: LinkOptions;
}

/** Windows allows an environment variable 32,767 characters. */
const MOST_CHARACTERS = 30_000;

/** Undefined if it cannot be passed on. */
export function packTask(task: CheckerTask): string | undefined {
  try {
    const packed = zlib.deflateSync(v8.serialize(task)).toString('base64');
    return packed.length <= MOST_CHARACTERS ? packed : undefined;
  } catch {
    // The config holds a function.
    return undefined;
  }
}

export const unpackTask = (packed: string): CheckerTask =>
  v8.deserialize(zlib.inflateSync(Buffer.from(packed, 'base64'))) as CheckerTask;
