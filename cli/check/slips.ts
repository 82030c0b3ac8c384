import type { Directive } from '../../loaders/ifdef/scanDirectives';
import { didYouMean } from '../../shared/options/suggest';
import type { Survey } from './survey';

type Slip = [offset: number, message: string];

const ALMOST_ENDIF =
  /^([ \t]*)(?:\/{2,}[ \t]*#[ \t]+|\/{4,}[ \t]*#|\/{3,}[ \t]*|(?:\{?\/\*+|<!--)[ \t]*#[ \t]+)endif\b/gm;

/** What is valid, and yet keeps a block that its author most likely meant to drop. */
export function findSlips(text: string, directives: Directive[], survey: Survey): Slip[] {
  const lookalikes = Array.from(text.matchAll(ALMOST_ENDIF), ({ index, 1: indent = '' }): Slip => [
    index + indent.length,
    'This is not a directive, so its block always stays. Write #if and #endif directly after // or ///.',
  ]);
  return [...lookalikes, ...directives.flatMap((directive) => slipsInTest(directive, survey))];
}

function slipsInTest({ kind, name, argument, offset }: Directive, { project, variables }: Survey): Slip[] {
  const tested =
    kind === 'ifdef' || kind === 'ifndef' ? /^\s*([\w$]+)(?![\w$.[])/.exec(argument)?.[1] : undefined;
  if (tested === undefined) return [];
  if (!Object.hasOwn(variables, tested)) {
    const hint = didYouMean(tested, Object.keys(variables));
    return hint ? [[offset, `No variant defines ${tested}.${hint}`]] : [];
  }
  const isEverFalse = project.views.some(({ variant }) => variant.variables[tested] === false);
  const remedy = `#if ${kind === 'ifdef' ? '' : '!'}${tested}`;
  return isEverFalse
    ? [[offset, `To ${name}, ${tested} is defined even where it is false. Did you mean ${remedy}?`]]
    : [];
}
