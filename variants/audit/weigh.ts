// How much the marks of a piece that a unit holds say about that piece.
import { isUnmistakable, type WeakMarks } from './marks';
import type { Piece } from './sources';
import type { Mark } from './words';

/** `likely` is not enough to fail a build. */
export type Certainty = 'certain' | 'likely';

/**
 * What a tool is known to have had. `scanned` is a script or template in the hands of a tool that makes CSS, which
 * may have looked for class names and nothing else.
 */
export type Access = 'own' | 'read' | 'scanned' | 'unknown';

export interface Evidence {
  piece: Piece;
  access: Access;
  /** The unit may hold helpers that a compiler added, as a file that was compiled before does too. */
  isScript: boolean;
  weak?: WeakMarks;
  holds: (mark: Mark) => boolean;
  /** No text that the variant keeps accounts for the mark. */
  isTelltale: (mark: Mark) => boolean;
}

export interface Weight {
  certainty: Certainty;
  /** One of the marks that were found. */
  mark: Mark;
}

export const strongMarksIn = ({ verbatim, literals, names }: Piece): Mark[] => [
  ...(verbatim === undefined ? [] : [verbatim]),
  ...literals,
  ...names,
];

export const weakMarksIn = ({ literals, words, lines }: WeakMarks): Mark[] => [
  ...literals,
  ...words,
  ...lines.map(([line]) => line),
];

const lengthOf = (marks: Mark[]): number => marks.reduce((sum, { length }) => sum + length, 0);

export function weigh({ piece, access, isScript, weak, holds, isTelltale }: Evidence): Weight | undefined {
  const isFound = (mark: Mark): boolean => holds(mark) && isTelltale(mark);
  /** Those that were found, if they make up `share` of the marks that could tell. */
  const enough = (marks: Mark[], share = 0.5): Mark[] => {
    const telltale = marks.filter(isTelltale);
    const found = telltale.filter(holds);
    return lengthOf(found) >= lengthOf(telltale) * share ? found : [];
  };
  const certain = (mark: Mark | undefined): Weight | undefined =>
    mark === undefined ? undefined : { certainty: 'certain', mark };
  const { verbatim, literals, names, kind } = piece;

  if (verbatim !== undefined && isFound(verbatim)) return certain(verbatim);
  if (access === 'scanned') return certain(enough(literals).find(isUnmistakable));

  const mayBePartial = kind === 'block' || access === 'read' || !isScript;
  const proof = mayBePartial
    ? [...literals, ...(kind === 'block' ? names : [])].find((mark) => isFound(mark) && isUnmistakable(mark))
    : undefined;
  const allLiterals = [...literals, ...(weak?.literals ?? [])];
  const line = weak?.lines.find(([line, words]) => isFound(line) && words.some(isTelltale));
  const byLine = line && (kind === 'block' || enough(weak!.words).length > 0) ? line[0] : undefined;
  const best = certain(proof ?? enough(allLiterals)[0] ?? byLine);
  // Literals outlive every tool, so where they are missing the rest is chance.
  if (best || allLiterals.some(isTelltale)) return best;

  const named = enough(names);
  if (named.length > 0) {
    const isSure = access === 'read' || named.length > 1 || isUnmistakable(named[0]!);
    return { certainty: isSure ? 'certain' : 'likely', mark: named[0]! };
  }
  const [word] = enough(weak?.words ?? [], access === 'read' ? 0.5 : 1);
  return word === undefined ? undefined : { certainty: access === 'read' ? 'certain' : 'likely', mark: word };
}
