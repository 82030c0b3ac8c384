import fs from 'node:fs';
import path from 'node:path';
import { binaryExtensions } from '../../shared/libraries';
import { BINARY_PROBE_BYTES, isBinary } from '../../shared/text/encoding';

const TEXT_EXTENSION = /\.(?:[cm]?[jt]sx?|json|css|s[ac]ss|less|html?|vue|svelte|svg|md|txt|ya?ml)$/i;

/** By its extension, or failing that by its first bytes. */
export function isTextFile(file: string): boolean {
  if (TEXT_EXTENSION.test(file)) return true;
  if (binaryExtensions().has(path.extname(file).slice(1).toLowerCase())) return false;
  try {
    const start = Buffer.alloc(BINARY_PROBE_BYTES);
    const descriptor = fs.openSync(file, 'r');
    try {
      return !isBinary(start.subarray(0, fs.readSync(descriptor, start)));
    } finally {
      fs.closeSync(descriptor);
    }
  } catch {
    // A virtual module, which is code.
    return true;
  }
}
