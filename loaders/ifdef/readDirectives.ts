import { scanDirectives, type Directive } from './scanDirectives';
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
