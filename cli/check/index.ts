import { lazy } from '../../shared/libraries';
import { EXIT, type ExitCode } from '../exitCodes';
import type { Project } from '../project';
import { coloursFor } from '../terminal';
import { prepareTypeCheck } from '../types';
import { pathsInBundlerConfigs } from './bundlerConfigs';
import { checkConfig } from './checkConfig';
import { checkDrift } from './checkDrift';
import { checkLayers } from './checkLayers';
import { checkUncovered } from './checkUncovered';
import { findCover } from './cover';
import { toJson, toText } from './format';
import { judgeFaults } from './judgeFaults';
import { surveyFiles } from './surveyFiles';

export interface CheckOptions {
  json?: boolean;
  strict?: boolean;
  /** Only the variants of a cover are type-checked and listed. All are read, to find it. */
  cover?: boolean;
  /** A tsconfig, or `true` for the usual one. */
  types?: string | true;
}

export async function check(
  project: Project,
  { json, strict, types, cover }: CheckOptions,
): Promise<ExitCode> {
  const checkTypes = types === undefined ? undefined : await prepareTypeCheck(project, types);
  const { survey, passedBy } = surveyFiles(project);
  const named = lazy(() => pathsInBundlerConfigs(project));
  checkUncovered(passedBy, survey, named);
  judgeFaults(survey);
  checkLayers(survey, named);
  checkConfig(survey);
  checkDrift(survey);
  const { names } = project.catalog;
  const views = (cover ? findCover(survey, names) : names).map((name) => project.viewOf(name));
  checkTypes?.(survey.findings, views);

  console.log(json ? toJson(survey, views) : toText(survey, views, coloursFor(process.stdout)));
  return survey.findings.fail(strict || project.isStrict) ? EXIT.findings : EXIT.ok;
}
