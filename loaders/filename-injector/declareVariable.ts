import { blank, type Edit } from '../../shared/text/edits';
import { VariantError } from '../../shared/errors';
import { escapeJs } from '../../shared/text/escape';
import type { Job } from '../../shared/steps/job';
import { languageOf } from '../../shared/text/languageOf';
import { createLocator } from '../../shared/text/position';
import type { WordMatch } from '../../shared/text/words';
import { findUsage } from './findUsage';

export function declareVariable(
  text: string,
  mentions: WordMatch[],
  name: string,
  value: () => string,
  job: Job,
): Edit[] {
  if (languageOf(job.file) !== 'js' && !job.isCompiled()) {
    throw new VariantError(
      `${name} can be declared only in a script. For this file, use mode: 'replace', or leave it out with exclude.`,
      createLocator(text)(mentions[0]!.start),
    );
  }
  const { isFree, ambient } = findUsage(text, mentions, name, job.file);
  const start = firstStatement(text);
  if (!isFree || start === text.length) return [];
  // `var` is the one declaration that every target runs and that TypeScript lets stand beside Node's own.
  const declaration = { start, end: start, text: `var ${name} = "${escapeJs(value())}"; ` };
  return ambient
    ? [declaration, { ...ambient, text: blank(text.slice(ambient.start, ambient.end)) }]
    : [declaration];
}

const SPACE_OR_COMMENT = /\s+|\/\/.*|\/\*[^]*?\*\//y;
const STRING = /"(?:[^"\\\r\n]|\\.){0,200}"|'(?:[^'\\\r\n]|\\.){0,200}'/y;
const CONTINUES_EXPRESSION = /[.,([`?=<>*/%&|^+-]|!=|in(?:stanceof)?\b/y;

function lengthAt(pattern: RegExp, text: string, position: number): number {
  pattern.lastIndex = position;
  return pattern.exec(text)?.[0].length ?? 0;
}

function skipComments(text: string, from: number): number {
  let position = from;
  for (let length = 1; length > 0; position += length) length = lengthAt(SPACE_OR_COMMENT, text, position);
  return position;
}

/** Past the shebang, directives such as 'use client', and comments, which may hold pragmas that must come first. */
function firstStatement(text: string): number {
  let position = lengthAt(/#!.*/y, text, 0);
  for (;;) {
    position = skipComments(text, position);
    const length = lengthAt(STRING, text, position);
    const next = skipComments(text, position + length);
    if (length === 0 || lengthAt(CONTINUES_EXPRESSION, text, next) > 0) return position;
    position = text[next] === ';' ? next + 1 : next;
  }
}
