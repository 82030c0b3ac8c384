import { lazy } from '../libraries';
import { lastIndexAtOrBefore } from './position';

/** `text` is between tags; `plain` is inside `<title>` or `<textarea>`, where comments are not comments. */
export type MarkupRegion = 'text' | 'tag' | 'script' | 'style' | 'plain';

const RAW_ELEMENTS = new Map<string, MarkupRegion>([
  ['script', 'script'],
  ['style', 'style'],
  ['title', 'plain'],
  ['textarea', 'plain'],
]);

/** Tells what kind of HTML an offset lies in. The text is scanned once, on the first question. */
export function createMarkupLocator(html: string): (offset: number) => MarkupRegion {
  const regions = lazy(() => findRegions(html));
  return (offset) => regions().kinds[lastIndexAtOrBefore(regions().starts, offset)]!;
}

function findRegions(html: string): { starts: number[]; kinds: MarkupRegion[] } {
  const starts = [0];
  const kinds: MarkupRegion[] = ['text'];
  const token = /<!--[^]*?(?:-->|$)|<([a-z][\w-]*)|<\/([a-z]+)|=\s*(["'])|>/gi;
  let element = '';

  for (let match = token.exec(html); match; match = token.exec(html)) {
    const [found, opened, closed, quote] = match;
    const current = kinds.at(-1);
    let next: MarkupRegion | undefined;
    if (current === 'text' && opened) [next, element] = ['tag', opened.toLowerCase()];
    else if (current === 'tag' && quote)
      token.lastIndex = html.indexOf(quote, token.lastIndex) + 1 || html.length;
    else if (current === 'tag' && found === '>') next = RAW_ELEMENTS.get(element) ?? 'text';
    else if (current !== 'tag' && closed?.toLowerCase() === element) next = 'text';
    if (next) {
      starts.push(token.lastIndex);
      kinds.push(next);
    }
  }
  return { starts, kinds };
}
