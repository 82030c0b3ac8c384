interface AssetSource {
  source(): Buffer | ArrayBuffer | string;
  buffer?(): Buffer;
}

/** A plugin's asset may have no more than `source` and `size`. */
export function bytesOf(source: AssetSource): Buffer {
  if (typeof source.buffer === 'function') return source.buffer();
  const content = source.source();
  return Buffer.isBuffer(content) ? content : Buffer.from(content as string);
}
