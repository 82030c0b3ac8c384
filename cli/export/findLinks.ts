import { scanMarkup } from '../../loaders/string-replace/places/scanMarkup';
import { isStylesheet, SCRIPT_EXTENSION } from '../../shared/text/languageOf';
import { findImports, type Import } from '../imports/findImports';

/** A relative path that has to follow its file when that moves. */
export interface Link extends Import {
  isStyle: boolean;
  /** Parses the file. False for a path in a comment or a plain string. */
  isReal(): boolean;
}

const COMPONENT = /\.(?:vue|svelte)$/i;

export const mayHaveLinks = (file: string): boolean =>
  SCRIPT_EXTENSION.test(file) || isStylesheet(file) || COMPONENT.test(file);

export const findLinks = (text: string, file: string): Link[] =>
  COMPONENT.test(file) ? inComponent(text, file) : inCode(text, file);

function inCode(text: string, file: string, offset = 0): Link[] {
  const imports = findImports(text, file);
  return imports.candidates.map((candidate) => ({
    request: candidate.request,
    start: offset + candidate.start,
    end: offset + candidate.end,
    isStyle: isStylesheet(file),
    isReal: () => imports.kindOf(candidate) !== undefined,
  }));
}

function inComponent(text: string, file: string): Link[] {
  return scanMarkup(text, /\.vue$/i.test(file) ? 'vue' : 'svelte').parts.flatMap((part): Link[] => {
    const { start, end } = part;
    const content = text.slice(start, end);
    if (part.kind === 'content' && ['script', 'style'].includes(part.element)) {
      const language = part.attributes.get('lang') ?? (part.element === 'script' ? 'js' : 'css');
      return inCode(content, `${file}.${language === 'postcss' ? 'css' : language}`, start);
    }
    const request = part.kind === 'attribute' && part.name === 'src' && /^\.\.?\/[^?#{]*/.exec(content)?.[0];
    return request
      ? [{ request, start, end: start + request.length, isStyle: false, isReal: () => true }]
      : [];
  });
}
