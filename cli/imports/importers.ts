// Walks imports backwards. The command knows no entry, so this is how it tells whether a variant builds a file.
import path from 'node:path';
import { VariantError } from '../../shared/errors';
import { isWithin } from '../../shared/files/paths';
import { lazy } from '../../shared/libraries';
import { getOrCreate } from '../../shared/objects';
import { decodeLeniently } from '../../shared/text/encoding';
import { languageOf } from '../../shared/text/languageOf';
import { swapTargetsOf, type View } from '../../variants';
import type { Project } from '../project';
import { Links, quotedPathsIn, stemOfRequest, stemsFor } from './links';

const FOLDER_IMPORT =
  /require\.context\(\s*['"`](\.[^'"`]{0,300})|['"`](\.\.?\/[^'"`$*\s]{0,300})(?:\$\{|\*|['"]\s*\+)/g;
const USUAL_ENTRY = /^(?:src\/)?(?:index|main)\.[cm]?[jt]sx?$/;
const TEST = /(?:^|\/)(?:tests?|__tests__|__mocks__|e2e)\/|\.(?:test|spec|stories)\.\w+$/;

/** What a variant's imports of a file start from. */
export interface Ancestry {
  /** Files that nothing imports, or that may be entries: the file itself, or those that lead to it. */
  roots: string[];
  /** Something imports it, or a file above it, but not in this variant, or not when the code runs. */
  isCutOff: boolean;
}

interface References {
  importers: string[];
  /** Through a bundler's alias, or from a file whose imports are not parsed. */
  likelyImporters: string[];
  typeImporters: string[];
  /** It is in a folder that is imported as a whole, or a string holds its path, as `entry` does. */
  isNamed: boolean;
  isCutOff: boolean;
}

/** One file on the way up. */
interface Step {
  above: string[];
  isRoot: boolean;
  isCutOff: boolean;
}

/** Many findings ask about the same files. */
function remembered<T>(compute: (file: string, view: View) => T): (file: string, view: View) => T {
  const byView = new Map<View, Map<string, T>>();
  return (file, view) => {
    const known = getOrCreate(byView, view, () => new Map<string, T>());
    return getOrCreate(known, file, () => compute(file, view));
  };
}

/** For each variant, the first to which these files are the same. `textOf` gives one as it was written. */
type Representatives = (files: string[], textOf: (file: string) => string) => (view: View) => View;

export class Importers {
  private readonly referencesTo = this.shared(
    (file, view) => this.findReferences(file, view),
    (file, view) => this.mentionersOf(file, view),
  );
  private readonly certainStep = remembered((file, view) => this.stepFrom(file, view, true));
  private readonly likelyStep = remembered((file, view) => this.stepFrom(file, view, false));
  private readonly hasExports = remembered((file, view) =>
    /(?:^|;)[ \t]*export\s/m.test(this.live(file, view)),
  );
  private readonly modules = new Map<View, Map<string, string[]>>();
  private readonly owners = new Map<string, View | undefined>();
  private readonly targets = new Map<View, Set<string>>();
  private readonly links = new Map<string, Map<string, Links>>();
  private readonly texts = new Map<string, string>();
  private readonly liveLinks = this.shared((module, view) => this.linksIn(this.live(module, view), module));

  /** Reads the whole project, so it is made only when there is a finding to judge. */
  private readonly index = lazy(() => {
    const { project } = this;
    const byStem = new Map<string, Set<string>>();
    const folders = new Set<string>();
    const files = new Set([project.configFile, ...project.allFiles()]);
    for (const file of files) {
      if (languageOf(file) === 'none') continue;
      const text = this.written(file);
      for (const request of quotedPathsIn(text))
        getOrCreate(byStem, stemOfRequest(request), () => new Set()).add(file);
      for (const [, whole, start] of text.matchAll(FOLDER_IMPORT))
        folders.add(path.resolve(path.dirname(file), whole ?? start!.replace(/[^/]*$/, '')));
    }
    return { byStem, folders: [...folders] };
  });

  constructor(
    private readonly project: Project,
    private readonly representatives: Representatives = () => (view) => view,
  ) {}

  /** False if all that imports the file is dropped, hidden or forbidden in the variant. */
  mayBuild(file: string, view: View): boolean {
    let wasCutOff = false;
    const seen = new Set([file]);
    for (const current of seen) {
      const { above, isRoot, isCutOff } = this.likelyStep(current, view);
      if (
        isRoot ||
        above.some((importer) => isUsualEntry(importer, view) && this.likelyStep(importer, view).isRoot)
      )
        return true;
      wasCutOff ||= isCutOff;
      for (const importer of above) seen.add(importer);
    }
    return !wasCutOff;
  }

  /** With `isCertain`, only imports that the resolver can follow count. */
  ancestryOf(file: string, view: View, isCertain = false): Ancestry {
    const ancestry: Ancestry = { roots: [], isCutOff: false };
    const seen = new Set([file]);
    for (const current of seen) {
      const { above, isRoot, isCutOff } = (isCertain ? this.certainStep : this.likelyStep)(current, view);
      if (isRoot) ancestry.roots.push(current);
      ancestry.isCutOff ||= isCutOff;
      for (const importer of above) seen.add(importer);
    }
    return ancestry;
  }

  /** A module that exports something which nothing asks for, and that no convention makes an entry. */
  isLeftOver(file: string, view: View): boolean {
    const { importers, likelyImporters, isNamed } = this.referencesTo(file, view);
    const isRoute = /^(?:src\/)?(?:pages|app|routes)\//.test(view.nameOf(file));
    if (importers.length + likelyImporters.length > 0 || isNamed || isRoute || isUsualEntry(file, view))
      return false;
    return this.hasExports(file, view);
  }

  /** Whether no import leads to the file, of code or of types, from a test or from what may be an entry. */
  isUnimported(file: string, view: View): boolean {
    let isCutOff = false;
    const seen = new Set([file]);
    for (const current of seen) {
      if (view.forbids(current)) {
        isCutOff = true;
        continue;
      }
      const { importers, likelyImporters, typeImporters } = this.referencesTo(current, view);
      const step = this.likelyStep(current, view);
      const above = [...importers, ...likelyImporters, ...typeImporters];
      if (current === file && above.length === 0 && !isTest(file, view) && this.isLeftOver(file, view))
        return true;
      if (step.isRoot || isTest(current, view)) return false;
      isCutOff ||= step.isCutOff;
      for (const importer of above) seen.add(importer);
    }
    return isCutOff;
  }

  /** Works an answer out once for all variants to which the file, and the `others` that it rests on, are the same. */
  private shared<T>(
    compute: (file: string, view: View) => T,
    others: (file: string, view: View) => string[] = () => [],
  ): (file: string, view: View) => T {
    const known = remembered(compute);
    const choosers = new Map<string, (view: View) => View>();
    return (file, view) => {
      // The text of a replaced module is another file's.
      if (view.pipeline.fileRuleFor(file)) return known(file, view);
      const create = (): ((view: View) => View) =>
        this.representatives([file, ...others(file, view)], (one) => this.written(one));
      return known(file, getOrCreate(choosers, file, create)(view));
    };
  }

  private mentionersOf(file: string, view: View): string[] {
    return [...new Set(stemsFor(file, view).flatMap((stem) => [...(this.index().byStem.get(stem) ?? [])]))];
  }

  private stepFrom(file: string, view: View, isCertain: boolean): Step {
    if (isTest(file, view)) return { above: [], isRoot: false, isCutOff: false };
    if (view.forbids(file)) return { above: [], isRoot: false, isCutOff: true };
    const { importers, likelyImporters, isNamed, isCutOff } = this.referencesTo(file, view);
    const above = [...importers, ...(isCertain ? [] : likelyImporters)].filter((one) => !isTest(one, view));
    const isHidden = view.router.route(file, { request: '', issuer: '' })?.file !== file;
    const mayBeEntry = isNamed || isUsualEntry(file, view) || (above.length === 0 && !isCutOff);
    return { above, isRoot: mayBeEntry && !isHidden, isCutOff: isCutOff || isHidden };
  }

  private findReferences(file: string, view: View): References {
    const { folders } = this.index();
    const original = view.pipeline.overlays.originalOf(file);
    const isNamed = folders.some((folder) => isWithin(folder, original));
    const found: References = {
      importers: [],
      likelyImporters: [],
      typeImporters: [],
      isNamed,
      isCutOff: false,
    };
    for (const mentioner of this.mentionersOf(file, view)) {
      if (mentioner === this.project.configFile) found.isNamed ||= this.isSwapTarget(file, view);
      else this.addReferences(found, mentioner, file, view);
    }
    return found;
  }

  private addReferences(found: References, mentioner: string, file: string, view: View): void {
    for (const module of this.modulesFrom(mentioner, view)) {
      if (module === file) continue;
      const links = this.liveLinks(module, view);
      const kinds = links.kindsOfImport(file, view);
      if (kinds.includes('type')) found.typeImporters.push(module);
      if (kinds.includes('value')) found.importers.push(module);
      else if (kinds.includes(undefined) || kinds.includes('pattern')) found.isNamed = true;
      else if (links.mayLeadTo(file, view)) found.likelyImporters.push(module);
    }
    // Whether it has such an import as it is written, in any variant that has it at all.
    const has = (one: View): boolean => this.modulesFrom(mentioner, one).length > 0;
    const owner = has(view) ? view : getOrCreate(this.owners, mentioner, () => this.project.views.find(has));
    const module = owner && this.modulesFrom(mentioner, owner)[0]!;
    if (found.isCutOff || !module || module === file || isTest(module, view)) return;
    if (found.importers.includes(module) || found.likelyImporters.includes(module)) return;
    const written = this.linksIn(this.written(mentioner), module);
    found.isCutOff = written.mayLeadTo(file, view) || written.leadsToLayerOf(file, owner);
  }

  private linksIn(text: string, module: string): Links {
    const byText = getOrCreate(this.links, module, () => new Map<string, Links>());
    return getOrCreate(byText, text, () => new Links(text, module));
  }

  private isSwapTarget(file: string, view: View): boolean {
    return getOrCreate(this.targets, view, () => new Set(swapTargetsOf(view))).has(file);
  }

  /** The variant's modules whose bytes come from a file. */
  private modulesFrom(content: string, view: View): string[] {
    const { project } = this;
    if (view.pipeline.fileRules.length === 0)
      return project.has(view, content) && !project.isReplacement(content) ? [content] : [];
    const byContent = getOrCreate(this.modules, view, () => {
      const map = new Map<string, string[]>();
      for (const file of this.project.filesOf(view)) {
        const isOnlyReplacement = this.project.isReplacement(file) && !view.pipeline.fileRuleFor(file);
        if (!isOnlyReplacement) getOrCreate(map, view.contentOf(file), () => []).push(file);
      }
      return map;
    });
    return byContent.get(content) ?? [];
  }

  private written(file: string): string {
    const read = (): string => decodeLeniently(this.project.disk.read(file));
    return getOrCreate(this.texts, file, () => unlessFaulty(read) ?? '');
  }

  private live(module: string, view: View): string {
    const source = { content: this.written(module), origin: module };
    const run = (): string => decodeLeniently(view.run(module, { source, job: { warn: () => {} } }).content);
    return unlessFaulty(run) ?? this.written(view.contentOf(module));
  }
}

export const isUsualEntry = (file: string, view: View): boolean =>
  USUAL_ENTRY.test(view.nameOf(view.pipeline.overlays.originalOf(file)));

const isTest = (file: string, view: View): boolean => TEST.test(view.nameOf(file));

/** `check` reports what is wrong with a file where it meets that file. */
export function unlessFaulty<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof VariantError) return undefined;
    throw error;
  }
}
