import { getOrCreate } from '../../shared/objects';
import { missingReplacement, type View } from '../../variants';
import type { Project } from '../project';
import { withProgress } from '../terminal';
import { checkFile } from './checkFile';
import { textOfSettings, type Group } from './group';
import { Survey, type Use } from './survey';

/** What a file is to one variant. */
interface Standing {
  /** The file that its bytes come from. */
  content: string;
  /** What stands for its path, if that is another file; `false` for nothing. */
  standIn?: string | false;
  /** It is the top of its layers, and not simply what the disk has at that path. */
  isSwapped: boolean;
  /** It is a layer above the base, or holds what an entry of `files` names. */
  isLayer: boolean;
  /** Why the layer that covers it cannot be read. */
  obstacle?: { file: string; cause: string };
  treatment: 'forbidden' | 'covered' | 'passed by';
  /** If it is merged: with what, and by which rules. */
  merging?: unknown;
}

/** Undefined if it is no module of the variant. */
function standingOf(file: string, view: View, project: Project): Standing | undefined {
  const { pipeline } = view;
  const layers = view.layersOf(file);
  // A replacement is checked in the place of its original.
  if (layers.length === 0 || (project.isReplacement(file) && !pipeline.fileRuleFor(file))) return undefined;
  const content = view.contentOf(file);
  const route = view.router.route(file, { request: '', issuer: '' })!;
  const target = route.file ?? route.swap!.to;
  const isForbidden = view.forbids(file);
  const cause = layers[1] === file && !isForbidden ? view.layers.obstacleAt(layers[0]!) : undefined;
  return {
    content,
    standIn: target === file ? undefined : target,
    isSwapped: layers[0] === file && (target !== file || content !== file || layers.length > 1),
    isLayer: content !== file || pipeline.overlays.standsIn(file),
    obstacle: cause === undefined ? undefined : { file: layers[0]!, cause },
    treatment: isForbidden ? 'forbidden' : pipeline.covers(file) ? 'covered' : 'passed by',
    merging: pipeline.merges.has(file) ? [view.partsOf(file), view.variant.merge] : undefined,
  };
}

/** Runs every file through every variant, once for all those to which it is the same. */
export function surveyFiles(project: Project): { survey: Survey; passedBy: Use[] } {
  project.requireSources();
  const survey = new Survey(project);
  const usesByContent = new Map<string, Use[]>();
  const passedBy: Use[] = [];
  for (const file of project.allFiles().filter(project.disk.isFile)) {
    const ask = (view: View): string => {
      const standing = standingOf(file, view, project);
      // Which layer hides it makes no difference to the file, and a thousand brands may each have one.
      const isByLayer = standing?.standIn === view.layersOf(file)[0];
      return standing ? textOfSettings({ ...standing, standIn: isByLayer || standing.standIn }) : '';
    };
    const groups = survey.layouts.groupsFor(file, ask);
    for (const group of groups) {
      const standing = standingOf(file, group.view, project);
      if (!standing || !takeNote(file, standing, group, survey)) continue;
      if (standing.isLayer || groups.length > 1)
        for (const part of group.view.partsOf(file)) survey.addFeature(part, group, file);
      const use = { group, file, isHidden: standing.standIn !== undefined };
      if (standing.treatment === 'covered') getOrCreate(usesByContent, standing.content, () => []).push(use);
      else if (standing.content === file && group.view.layersOf(file)[0] === file) passedBy.push(use);
    }
  }
  for (const [file, uses] of withProgress('Checking', [...usesByContent])) checkFile(file, uses, survey);
  return { survey, passedBy };
}

/** False if the variants cannot build the file. */
function takeNote(file: string, standing: Standing, group: Group, survey: Survey): boolean {
  const { project, findings } = survey;
  const { view, names } = group;
  const { content, standIn, obstacle } = standing;
  if (obstacle) {
    const { cause } = obstacle;
    const use = { group, file: obstacle.file, isHidden: false };
    survey.faults.push({ use, place: { file }, message: `This file is covered, but ${cause}`, cause });
  }
  if (!project.disk.isFile(content)) {
    const place = project.placeInConfig(view.pipeline.fileRuleFor(file)!.replacement);
    // A glob may match the replacements too, which need none of their own.
    if (!project.isReplacement(file)) findings.add('error', place, missingReplacement(view, file), names);
    return false;
  }
  if (standing.isSwapped) survey.totalsOf(group).filesSwapped++;
  if (standing.treatment === 'forbidden') return false;
  if (standIn !== undefined && standing.isSwapped) survey.addFeature(`${file}\0${standIn}`, group);
  return true;
}
