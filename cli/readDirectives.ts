import { scanDirectives, type Directive } from '../loaders/ifdef/scanDirectives';
import type { Settings } from '../loaders/ifdef/settings';
import { VariantError } from '../shared/errors';
import type { Source } from '../shared/job';
import { createLocator, type Locator } from '../shared/position';
import { decodeText } from '../shared/text';

export interface ScannedText {
  text: string;
  directives: Directive[];
  locate: Locator;
}

/** Undefined for content that cannot be decoded or scanned. Where that matters, the loaders report it. */
export function readDirectives(content: Source['content'], settings: Settings): ScannedText | undefined {
  try {
    const { text } = decodeText(content);
    const locate = createLocator(text);
    return { text, directives: scanDirectives(text, settings, locate).directives, locate };
  } catch (error) {
    if (error instanceof VariantError) return undefined;
    throw error;
  }
}
