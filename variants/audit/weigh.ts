// How much the marks of a piece that a unit holds say about that piece.
import { isStylesheet } from '../../shared/text/languageOf';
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

type Test = (mark: Mark) => boolean;

export interface Evidence {
  piece: Piece;
  access: Access;
  /** The unit may hold helpers that a compiler added, as a file that was compiled before does too. */
  isScript: boolean;
  weak?: WeakMarks;
  /** The unit lacks much of the piece, so what it has may be the tool's own text. */
  isContradicted?: boolean;
  holds: Test;
  /** The unit's own inputs do not account for the mark. */
  isNew: Test;
  /** Nor does any other text that the variant keeps. */
  isUnique: Test;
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

export const weakMarksIn = ({ literals, words, runs }: WeakMarks): Mark[] => [...literals, ...words, ...runs];

const lengthOf = (marks: Mark[]): number => marks.reduce((sum, { length }) => sum + length, 0);

const as = (certainty: Certainty, mark: Mark | undefined): Weight | undefined =>
  mark === undefined ? undefined : { certainty, mark };

/** The marks that were found, if they make up `share` of those that count. */
function enough(marks: Mark[], counts: Test, holds: Test, share = 0.5): Mark[] {
  const counted = marks.filter(counts);
  const found = counted.filter(holds);
  return lengthOf(found) >= lengthOf(counted) * share ? found : [];
}

export function weigh(evidence: Evidence): Weight | undefined {
  const strong = byStrongMarks(evidence);
  const holdsDirective = strong !== undefined && strong.mark === evidence.piece.verbatim;
  if (evidence.isContradicted && !holdsDirective)
    return strong?.certainty === 'certain' ? as('likely', strong.mark) : undefined;
  const weak = evidence.weak && byWeakMarks(evidence, evidence.weak);
  const weights = [strong, isOnlyVocabulary(evidence) ? as('likely', weak?.mark) : weak];
  return weights.find((weight) => weight?.certainty === 'certain') ?? weights.find(Boolean);
}

/** Any tool may write CSS's own words, as Tailwind and Autoprefixer do. It is unlikely to put them under the same selector. */
const isOnlyVocabulary = ({ access, piece, weak, holds, isNew }: Evidence): boolean =>
  access === 'own' && isStylesheet(piece.file) && !weak?.rules.some((rule) => holds(rule) && isNew(rule));

function byStrongMarks({ piece, access, isScript, holds, isNew, isUnique }: Evidence): Weight | undefined {
  const { verbatim, literals, names, kind } = piece;
  // Live text of another module cannot have come from a file that the tool is known to have read.
  const counts = access === 'read' ? isNew : isUnique;
  if (verbatim !== undefined && holds(verbatim) && (access === 'own' ? isNew : counts)(verbatim))
    return as('certain', verbatim);
  if (access === 'scanned') return as('certain', enough(literals, counts, holds).find(isUnmistakable));

  const provers = kind === 'block' ? [...literals, ...names] : access === 'read' || !isScript ? literals : [];
  const proof = provers.find((mark) => holds(mark) && counts(mark) && isUnmistakable(mark));
  // Literals outlive every tool, so where they are missing the rest is chance.
  if (proof || literals.some(counts)) return as('certain', proof ?? enough(literals, counts, holds)[0]);
  const named = enough(names, counts, holds);
  return as(
    access === 'read' || named.length > 1 || named.some(isUnmistakable) ? 'certain' : 'likely',
    named[0],
  );
}

function byWeakMarks(
  { piece, access, holds, isNew, isUnique }: Evidence,
  weak: WeakMarks,
): Weight | undefined {
  const newWords = new Set(weak.words.filter(isNew));
  const words = enough(weak.words, isNew, holds);
  // Of a whole file, a few words in a row may be boilerplate.
  const runs =
    piece.kind === 'block' || words.length > 0 ? weak.runs.filter((run) => holds(run) && isNew(run)) : [];
  const members = enough(weak.members, isNew, holds);
  const sure =
    runs.find((run) => run.split(' ').some((word) => newWords.has(word))) ??
    enough([...piece.literals, ...weak.literals], isUnique, holds)[0] ??
    (members.length >= 2 ? members[0] : undefined) ??
    (words.length >= 3 ? words[0] : access === 'read' ? words.find(isUnique) : undefined);
  if (sure !== undefined) return as('certain', sure);
  const all = enough(weak.words, isNew, holds, 1);
  const longRuns = enough(weak.runs, (run) => isNew(run) && run.split(' ').length > 2, holds);
  return as(
    'likely',
    (all.length > 1 ? all[0] : all.find(isUnique)) ??
      (access === 'own' ? members[0] : undefined) ??
      (piece.kind === 'block' ? longRuns[0] : undefined),
  );
}
