import { getOrCreate } from '../../shared/objects';
import { EXIT, type ExitCode } from '../exitCodes';
import type { Project } from '../project';
import type { View } from '../../variants/view';
import { missingReplacement } from '../../variants/tree/render';
import { coloursFor, withProgress } from '../terminal';
import { prepareTypeCheck } from '../types';
import { checkConfig } from './checkConfig';
import { checkDrift } from './checkDrift';
import { checkFile } from './checkFile';
import { toJson, toText } from './format';
import { Survey, type Use } from './survey';

export interface CheckOptions {
  json?: boolean;
  strict?: boolean;
  /** A tsconfig, or `true` for the usual one. */
  types?: string | true;
}

export async function check(project: Project, { json, strict, types }: CheckOptions): Promise<ExitCode> {
  project.requireSources();
  const checkTypes = types === undefined ? undefined : await prepareTypeCheck(project, types);
  const survey = new Survey(project);
  const usesByContent = new Map<string, Use[]>();
  for (const view of project.views) {
    for (const use of usesIn(view, survey))
      getOrCreate(usesByContent, view.contentOf(use.file), () => []).push(use);
  }
  for (const [file, uses] of withProgress('Checking', [...usesByContent])) checkFile(file, uses, survey);
  checkConfig(survey);
  checkDrift(survey);
  checkTypes?.(survey.findings);

  console.log(json ? toJson(survey) : toText(survey, coloursFor(process.stdout)));
  return survey.findings.fail(strict || project.isStrict) ? EXIT.findings : EXIT.ok;
}

/** The files that the variant may build. Counts those that it swaps. */
function usesIn(view: View, survey: Survey): Use[] {
  const { project, findings } = survey;
  return project.filesOf(view).flatMap((file) => {
    const layers = view.layersOf(file);
    // A replacement is checked in the place of its original.
    if (layers.length === 0 || (project.isReplacement(file) && !view.pipeline.fileRuleFor(file))) return [];
    if (!project.disk.isFile(file)) return [];
    const obstacle = layers[1] === file && !view.forbids(file) && view.layers.obstacleAt(layers[0]!);
    if (obstacle) {
      const message = `This file is covered, but ${obstacle}`;
      survey.faults.push({
        use: { view, file: layers[0]!, isHidden: false },
        place: { file },
        message,
        cause: obstacle,
      });
    }
    const content = view.contentOf(file);
    if (!project.disk.isFile(content)) {
      const place = project.placeInConfig(view.pipeline.fileRuleFor(file)!.replacement);
      // A glob may match the replacements too, which need none of their own.
      if (!project.isReplacement(file))
        findings.add('error', place, missingReplacement(view, file), view.name);
      return [];
    }
    const isTop = layers[0] === file;
    const isSwapped = view.router.route(file, { request: '', issuer: '' })?.file !== layers[0];
    if (isTop && (isSwapped || content !== file || layers.length > 1)) survey.totalsOf(view).filesSwapped++;
    if (view.forbids(file) || !view.pipeline.covers(file)) return [];
    return { view, file, isHidden: isSwapped || !isTop };
  });
}
