import type TS from 'typescript';
import type { Range } from '../../../../shared/text/edits';
import type { Lens, Texts } from '../lens';
import type { Branch, Outline } from '../outline';
import { applyChanges, holds, rangeOf } from '../ranges';
import { wordsIn } from '../syntax';
import type { Workspace } from '../workspace';
import { fit } from './fit';

export type Changes = readonly TS.FileTextChanges[];

export type Reader = Pick<Lens, 'read'>;

export interface Origin {
  fileName: string;
  position?: number;
}

/** `fit` for each file, as `author` sees it. */
export function fitAll(
  workspace: Workspace,
  author: Reader,
  changes: Changes,
  origin: Origin,
): TS.FileTextChanges[] | undefined {
  const fitted = changes.map((file) => {
    const { fileName, isNewFile } = file;
    if (isNewFile) return file;
    if (workspace.isMerged(fileName)) return undefined;
    const textChanges = fit(file.textChanges, {
      outline: workspace.outlineOf(fileName),
      hidden: author.read(fileName).hidden,
      origin: fileName === origin.fileName ? origin.position : undefined,
    });
    return textChanges && { ...file, textChanges };
  });
  return fitted.every((file) => file !== undefined) ? fitted : undefined;
}

/** The files as they would be. */
export function textsAfter(workspace: Workspace, changes: Changes): Texts {
  const names = new Set(changes.map(({ fileName }) => fileName));
  const changesIn = (name: string): TS.TextChange[] =>
    changes.flatMap(({ fileName, textChanges }) => (fileName === name ? textChanges : []));
  return new Map([...names].map((name) => [name, applyChanges(workspace.textOf(name), changesIn(name))]));
}

const textsNow = (workspace: Workspace, texts: Texts): Texts =>
  new Map([...texts.keys()].map((name) => [name, workspace.textOf(name)]));

const squeeze = (text: string, { start, end }: Range): string => text.slice(start, end).replace(/\s+/g, '');

/** Whether each directive would still be there, and be read as one. A whole block may move to another file. */
export function keepsDirectives(workspace: Workspace, texts: Texts): boolean {
  const directivesIn = (files: Texts): string =>
    [...files]
      .flatMap(([name, text]) => {
        const outline = workspace.outlineOf(name, text);
        const spell = (range: Range): string => squeeze(text, range);
        return [
          ...outline.directives.map(spell),
          ...outline.branches.map((branch) =>
            [...branch.heads, ...(branch.closer ? [branch.closer] : [])].map(spell).join(),
          ),
        ];
      })
      .sort()
      .join('\n');
  return directivesIn(textsNow(workspace, texts)) === directivesIn(texts);
}

/** Whether each branch that an edit takes away whole is put back as it was, somewhere. */
export function keepsBranches(workspace: Workspace, changes: Changes, texts: Texts): boolean {
  const spellAll = ({ text }: Outline, branches: readonly Branch[]): string[] =>
    branches.map(({ heads, end }) => squeeze(text, { start: heads.at(-1)!.start, end }));
  const after = [...texts].flatMap(([name, text]) => {
    const outline = workspace.outlineOf(name, text);
    return spellAll(outline, outline.branches);
  });
  return changes.every(({ fileName, textChanges }) => {
    const outline = workspace.outlineOf(fileName);
    const spans = textChanges.map(({ span }) => rangeOf(span));
    const taken = outline.branches.filter(({ start, end }) =>
      spans.some((span) => holds(span, start) && holds(span, end + 1)),
    );
    return spellAll(outline, taken).every((branch) => after.includes(branch));
  });
}

/** Whether, for some variant, code would cross from what it has to what it drops, or back. */
export function movesCode(workspace: Workspace, texts: Texts): boolean {
  const before = textsNow(workspace, texts);
  return workspace.variants.some((variant) => {
    const [kept, dropped] = [new Map<string, number>(), new Map<string, number>()];
    const count = (words: Map<string, number>, text: string, step: number): void => {
      for (const word of wordsIn(text)) words.set(word, (words.get(word) ?? 0) + step);
    };
    for (const [files, step] of [
      [before, -1],
      [texts, 1],
    ] as const) {
      for (const [name, written] of files) {
        const { text, hidden } = variant.read(name, written);
        count(kept, text, step);
        for (const { start, end } of hidden) count(dropped, written.slice(start, end), step);
      }
    }
    return [...dropped].some(([word, change]) => change * (kept.get(word) ?? 0) < 0);
  });
}
