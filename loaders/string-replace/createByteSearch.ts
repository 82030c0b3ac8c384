import { getOrCreate } from '../../shared/objects';

export const SHORTEST_NEEDLE = 4;

const LONGEST_STEP = 255;
const SLOTS = 4096;

const slotAt = (bytes: Buffer, end: number): number => ((bytes[end - 1]! << 5) ^ bytes[end]!) & (SLOTS - 1);

/**
 * Whether bytes hold any of the needles, by Wu and Manber's method: each pair of bytes says how far the next match must
 * be. A RegExp would need every file as a string first, which takes longer than this whole search.
 */
export function createByteSearch(needles: readonly Buffer[]): (bytes: Buffer) => boolean {
  const last = needles.reduce((shortest, { length }) => Math.min(shortest, length), LONGEST_STEP) - 1;
  const steps = new Uint8Array(SLOTS).fill(last);
  const bySlot = new Map<number, Buffer[]>();
  for (const needle of needles) {
    for (let end = 1; end <= last; end++)
      steps[slotAt(needle, end)] = Math.min(steps[slotAt(needle, end)]!, last - end);
    getOrCreate(bySlot, slotAt(needle, last), () => []).push(needle);
  }

  return (bytes) => {
    for (let end = last, { length } = bytes; end < length;) {
      const slot = slotAt(bytes, end);
      const step = steps[slot]!;
      if (step === 0 && startsAt(bytes, end - last, bySlot.get(slot)!)) return true;
      end += step || 1;
    }
    return false;
  };
}

function startsAt(bytes: Buffer, start: number, needles: Buffer[]): boolean {
  for (const needle of needles) {
    let matched = 0;
    while (matched < needle.length && needle[matched] === bytes[start + matched]) matched++;
    if (matched === needle.length) return true;
  }
  return false;
}
