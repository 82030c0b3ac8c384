import { VariantError } from '../../shared/errors';
import { STRING_OR_COMMENT } from '../../shared/text/findSyntaxError';
import type { OutputFile } from './buildResult';
import type { Inventory } from './inventory';
import { textOf, type Content } from './unwrap';

const hasLoneComma = (content: Content): boolean =>
  /,\s*[,\]}]|[[{]\s*,/.test(
    textOf(content).replace(STRING_OR_COMMENT, (found) => (found[0] === '"' ? '0' : '')),
  );

/** No bundler parses JSON that it only copies, such as an extension's manifest. */
export function findBrokenJson(file: OutputFile, { sources }: Inventory): VariantError[] {
  const { name, source } = file;
  if (source === undefined || !/\.(?:json|webmanifest)$/i.test(name) || !hasLoneComma(file.content()))
    return [];
  const written = sources.standInOf(source) || source;
  if (hasLoneComma(sources.bytesOf(written) ?? '')) return [];
  const reason = `A block that variant "${sources.view.name}" drops leaves a stray comma, so ${name} is not JSON.`;
  return [new VariantError(`${reason} Move the comma into the block.`).inFile(sources.view.nameOf(written))];
}
