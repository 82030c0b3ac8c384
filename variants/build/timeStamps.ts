// Tools keep what they read for as long as its time stamp stays, and may serve several variants in one process.
// So a path's stamp moves on whenever it is about to give other text than it last did.
import type { BigIntStats, Stats } from 'node:fs';

/** By path, for those that have given a variant's text. It must outlive a build, as the tools' caches do. */
const lastGiven = new Map<string, { content: string; time: number }>();

/** `digest` is empty for a file that is given as it was written. Undefined if the disk's own stats will do. */
export function statsForContent(
  file: string,
  digest: string,
  size: number,
  stat: () => Stats | BigIntStats,
): Stats | BigIntStats | undefined {
  let given = lastGiven.get(file);
  if (!given && digest === '') return undefined;
  const stats = stat();
  const content = digest || `as written at ${stats.mtimeMs}`;
  if (given?.content !== content) {
    const time = Math.max(Date.now(), Math.ceil(Number(stats.mtimeMs)) + 1, (given?.time ?? 0) + 1);
    lastGiven.set(file, (given = { content, time }));
  }
  const as = typeof stats.size === 'bigint' ? BigInt : Number;
  const { time } = given;
  const nanoseconds = 'mtimeNs' in stats && { mtimeNs: BigInt(time) * 1_000_000n };
  return Object.assign(stats, { size: as(size), mtimeMs: as(time), mtime: new Date(time) }, nanoseconds);
}
