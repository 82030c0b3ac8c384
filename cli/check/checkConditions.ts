import { checkCondition } from '../../loaders/ifdef/checkCondition';
import { notDefined } from '../../loaders/ifdef/decideBranch';
import { CONSTANTS } from '../../loaders/ifdef/evaluateCondition';
import { ConditionError, parseCondition } from '../../loaders/ifdef/parseCondition';
import { hasCondition, type Directive } from '../../loaders/ifdef/directive';
import { findMismatches } from '../../loaders/ifdef/mismatches';
import type { Source } from '../../shared/steps/job';
import type { Place, Severity } from '../findings';
import { readDirectives } from '../../loaders/ifdef/readDirectives';
import type { Run } from './runLoaders';
import type { Survey, Use } from './survey';
import { findUntakenBranches } from './untakenBranches';

const BUILT_IN_NAMES = new Set([...Object.keys(CONSTANTS), 'defined', 'process']);
const TESTED_NAME = /\b(?:defined\s*\(\s*['"]?|typeof[\s(]+)([\w$]+)/g;

/** Looks at every condition, also at those that no variant evaluates. */
export function checkConditions({ content, origin }: Source, uses: Use[], runs: Run[], survey: Survey): void {
  const isComplete = runs.length === uses.length;
  const branches = runs
    .flatMap(({ notes }) => notes.filter((note) => note.kind === 'branch'))
    .filter(({ layer }) => !layer);
  if (isComplete && branches.length === 0 && !content.includes('endif')) return;

  const { view } = uses[0]!.group;
  const settings = view.pipeline.ifdef();
  const scanned = readDirectives(content, settings, view.nameOf(origin));
  if (!scanned) return;
  const { directives, locate } = scanned;
  const placeOf = (offset: number): Place => ({ file: origin, ...locate(offset) });
  const policies = uses.map(({ group }) => group.view.pipeline.ifdef().onUndefined);
  checkNames(directives, policies, placeOf, survey);

  const keyOf = ({ line, column }: Omit<Place, 'file'>): string => `${line}:${column}`;
  const taken = new Set(branches.filter((branch) => branch.taken).map(keyOf));
  const isTaken = ({ offset }: Directive): boolean => taken.has(keyOf(locate(offset)));
  const untaken = new Set(isComplete ? findUntakenBranches(directives, isTaken, survey.openNames) : []);
  // One cause gets one warning: the one that suggests a correction, if there is one.
  const mismatches = findMismatches(directives, settings, locate).filter(
    ({ directive, reason }) => !untaken.has(directive) || reason.includes('Did you mean'),
  );
  for (const mismatch of mismatches) {
    untaken.delete(mismatch.directive);
    survey.findings.addError('warning', origin, mismatch);
  }
  for (const { offset, name } of untaken) {
    const message = `No variant takes this ${name} branch. Remove it, or add a variant that does.`;
    survey.findings.add('warning', placeOf(offset), message);
  }
}

function checkNames(
  directives: Directive[],
  policies: string[],
  placeOf: (offset: number) => Place,
  survey: Survey,
): void {
  const { findings, readVariables, variables } = survey;
  const report = (severity: Severity, place: Place, message: string): void => {
    // A variant that reaches the condition has said so already.
    const isKnown = survey.faults.some(
      ({ place: { file, line, column } }) =>
        file === place.file && line === place.line && column === place.column,
    );
    if (!isKnown) findings.addUnlessKnown(severity, place, message);
  };
  const severity = policies.includes('error') ? 'error' : policies.includes('warn') ? 'warning' : undefined;
  // A name that the file tests for may be missing.
  const tested = new Set<string>();

  for (const { kind, argument, argumentOffset } of directives) {
    if (!hasCondition(kind) || argument.trim() === '') continue;
    try {
      const names = checkCondition(parseCondition(argument));
      for (const [, name] of argument.matchAll(TESTED_NAME)) tested.add(name!);
      if (kind === 'ifdef' || kind === 'ifndef') for (const { name } of names) tested.add(name);
      for (const { name, start } of names) {
        readVariables.add(name);
        if (!severity || tested.has(name) || BUILT_IN_NAMES.has(name) || Object.hasOwn(variables, name))
          continue;
        report(severity, placeOf(argumentOffset + start), notDefined(name, variables));
      }
    } catch (error) {
      if (!(error instanceof ConditionError)) throw error;
      survey.isIncomplete = true;
      report('error', placeOf(argumentOffset + error.offset), error.message);
    }
  }
  for (const name of tested) readVariables.add(name);
}
