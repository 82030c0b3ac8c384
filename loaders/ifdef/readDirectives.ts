import { isInDependency, withoutForeignBlocks } from './foreignBlocks';
import { scanDirectives, type Directive, type Scan } from './scanDirectives';
import type { Settings } from './settings';
import { VariantError } from '../../shared/errors';
import type { Source } from '../../shared/steps/job';
import { createLocator, type Locator } from '../../shared/text/position';
import { decodeText } from '../../shared/text/encoding';

export interface ScannedText {
  text: string;
  directives: Directive[];
  locate: Locator;
}

/** `ours` lacks a dependency's own blocks. `file` is the path from the context. */
export function scanFile(
  text: string,
  settings: Settings,
  locate: Locator,
  file?: string,
): Scan & { ours: Directive[] } {
  const isDependency = isInDependency(file);
  const { directives, hasCandidates } = scanDirectives(text, settings, isDependency ? undefined : locate);
  return {
    directives,
    hasCandidates,
    ours: isDependency ? withoutForeignBlocks(directives, settings) : directives,
  };
}

/** Undefined for content that cannot be decoded or scanned. Where that matters, the loaders report it. */
export function readDirectives(
  content: Source['content'],
  settings: Settings,
  file?: string,
): ScannedText | undefined {
  try {
    const { text } = decodeText(content);
    const locate = createLocator(text);
    return { text, directives: scanFile(text, settings, locate, file).ours, locate };
  } catch (error) {
    if (error instanceof VariantError) return undefined;
    throw error;
  }
}
