// What is said of an import that the tree cannot serve.
import path from 'node:path';
import { describeObstacle } from '../../shared/files/obstacle';
import { isWithin, toSlashes } from '../../shared/files/paths';
import { createLocator } from '../../shared/text/position';
import type { Import } from '../imports/findImports';
import type { Followed } from '../imports/followImport';
import { IMPORT_REMEDY } from '../imports/forbiddenImport';
import { resolverOf } from '../imports/resolver';
import { isPathRequest } from '../layers/folders';
import { isDependency } from '../view/pipeline';
import type { Layout } from './layout';
import type { Problem } from './problems';
import type { TreeSources } from './sources';

const ALIAS_REMEDY = "Import it by a relative path, or name the alias in tsconfig's paths.";

/** Without what an import may leave out. */
const bare = (name: string): string =>
  name
    .replace(/\.\w+$/, '')
    .replace(/\/_?index$/, '')
    .replace(/\/_/, '/');

export class ImportProblems {
  readonly found: Problem[] = [];

  /** `text` is given if its lines are the source's. */
  constructor(
    private readonly file: string,
    private readonly sources: TreeSources,
    private readonly layout: Layout,
    private readonly text: string | undefined,
  ) {}

  leftOut(one: Import, target: string): void {
    const { view } = this.sources;
    const reason = view.forbids(target)
      ? `as the variant forbids it. ${IMPORT_REMEDY}`
      : 'as it is ignored, built or outside the project. Make it a source of the project; run also takes what keepIgnored names.';
    const message = `This file imports ${view.nameOf(target)}, which is left out, ${reason}`;
    if (one.kind() !== 'mock') this.add('warning', one, message);
  }

  /** An installed package is there for the command to read, whatever the variant forbids. */
  outsideTree(one: Import, { file, layer }: Followed): void {
    const { view } = this.sources;
    const { top } = this.layout;
    if (file && view.forbids(file) && isDependency(file, top)) {
      const message = `This file imports ${view.nameOf(file)}, which is forbidden. ${IMPORT_REMEDY}`;
      if (one.kind() === 'value') this.add('error', one, message);
    } else if (isPathRequest(one.request) && !isDependency(layer!, top)) this.leftOut(one, layer!);
  }

  unresolved(one: Import): void {
    const { view, broken } = this.sources;
    const places =
      broken.length > 0 ? resolverOf(view).placesOf(one.request, path.dirname(this.file), one.isStyle) : [];
    const link = broken.find((other) =>
      places.some((place) => isWithin(other, place) || other.startsWith(`${place}.`)),
    );
    if (link)
      this.add('error', one, `This file imports ${one.request}, but ${describeObstacle(link, view.root)}`);
    else if (!isPathRequest(one.request)) this.unknownAlias(one);
  }

  /** A bundler's own alias cannot be followed. It matters only where it may mean a file that is not in its place. */
  private unknownAlias(one: Import): void {
    const { layout, file } = this;
    const { view, optional } = this.sources;
    const ending = /\/.+/.exec(one.request)?.[0];
    if (!ending) return;
    const fits = (other: string): boolean => bare(toSlashes(layout.homeOf(other))).endsWith(bare(ending));
    if (view.layersOf(file).length > 1 && fits(file))
      return this.add(
        'warning',
        one,
        `If ${one.request} is the file beneath this overlay, it is not in the tree. ${ALIAS_REMEDY}`,
      );
    const other = [...optional].find((candidate) => layout.isOptional(candidate) && fits(candidate));
    if (other)
      this.add(
        'warning',
        one,
        `If ${one.request} is ${view.nameOf(other)}, that may not be in the tree, as the config uses it. ${ALIAS_REMEDY}`,
      );
  }

  private add(severity: Problem['severity'], one: Import, message: string): void {
    if (!one.kind()) return;
    const { line, column } =
      this.text === undefined ? { line: 1, column: 1 } : createLocator(this.text)(one.start);
    this.found.push({ severity, file: this.sources.view.contentOf(this.file), line, column, message });
  }
}
