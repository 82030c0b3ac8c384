import { decodeText, isBinary } from '../shared/text/encoding';
import type { Colours } from './terminal';

/** As a unified diff. Empty if there is none. */
export async function difference(
  before: Buffer,
  after: Buffer,
  labels: string[],
  colours: Colours,
): Promise<string> {
  if (before.equals(after)) return '';
  if (isBinary(before) || isBinary(after)) return `Binary files ${labels.join(' and ')} differ\n`;
  const { createTwoFilesPatch } = await import('diff');
  const [from, to] = [before, after].map((bytes) => decodeText(bytes).text);
  const patch = createTwoFilesPatch(labels[0]!, labels[1]!, from!, to!, undefined, undefined, { context: 3 });
  const paints = { '-': colours.red, '+': colours.green, '@': colours.cyan };
  return patch
    .replace(/^=+\n/, '')
    .replace(/^[-+@].*/gm, (line) => paints[line[0] as keyof typeof paints](line));
}
