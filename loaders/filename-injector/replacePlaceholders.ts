import type { Edit } from '../../shared/text/edits';
import { escapeCss, escapeHtml, escapeJs } from '../../shared/text/escape';
import type { Job } from '../../shared/steps/job';
import { languageOf } from '../../shared/text/languageOf';
import { createMarkupLocator } from '../../shared/text/markup';
import { getOrCreate } from '../../shared/objects';
import { createLocator } from '../../shared/text/position';
import type { WordMatch } from '../../shared/text/words';
import type { CompiledInjection } from './compileInjections';

const ESCAPES = { js: escapeJs, html: escapeHtml, css: escapeCss, none: String };

export function replacePlaceholders(
  text: string,
  mentions: WordMatch[],
  injection: CompiledInjection,
  valueAt: (line?: number) => string,
  job: Job,
): Edit[] {
  const locate = createLocator(text);
  const regionAt = createMarkupLocator(text);
  const language = languageOf(job.file);
  const values = new Map<number | undefined, string>();

  const escapeAt = (offset: number): keyof typeof ESCAPES => {
    if (language !== 'html') return language === 'json' ? 'js' : language;
    const region = regionAt(offset);
    return region === 'script' ? 'js' : region === 'style' ? 'css' : 'html';
  };
  return mentions.map(({ start, end }) => {
    const line = injection.usesLine ? locate(start).line : undefined;
    const value = getOrCreate(values, line, () => valueAt(line));
    return { start, end, text: ESCAPES[injection.escape ?? escapeAt(start)](value) };
  });
}
