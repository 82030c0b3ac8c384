import fs from 'node:fs';
import path from 'node:path';
import { lazy } from '../../shared/libraries';
import {
  CONFIG_NAMES,
  createRef,
  errorsAmong,
  listAbsentFiles,
  listFiles,
  openForHost,
  pipelinesOf,
  StandIns,
  throwAll,
  VariantBuild,
  type Pipeline,
  type Refusals,
  type VariantOptions,
  type VariantRef,
  type View,
} from '../../variants';
import { writeGlobals } from './globals';

const REFUSALS: Refusals = {
  provide: 'Import the module, or test a variant without the key and set the global in setupFiles.',
  sassAssets: 'It builds no stylesheets: test a variant without the key.',
};

/** What all projects of one config share. */
export interface Opened {
  view: View;
  ref: VariantRef;
  setupFiles: string[];
  /** Never run under their own names, so neither tests nor uncovered code. */
  absent: string[];
  replacements: string[];
}

/** Opens the variant when a project needs it. The variants config is in `rootDir`, or else beside Jest's. */
export const createOpener = (choice: VariantOptions, rootDir: string, folder: string): (() => Opened) =>
  lazy(() => {
    const hasConfig = (place: string): boolean =>
      CONFIG_NAMES.some((name) => fs.existsSync(path.join(place, name)));
    const isBeside = !choice.config && !choice.context && !hasConfig(rootDir) && hasConfig(folder);
    const opened = openForHost(choice, isBeside ? folder : rootDir);
    const build = new VariantBuild(opened, { name: 'Jest', root: rootDir, unsupported: REFUSALS });
    throwAll(errorsAmong(build.start(), () => {}));
    const { view, config } = build;
    const all = pipelinesOf(view);
    const files = all.some(({ fileRules }) => fileRules.length > 0) ? listFiles(view.root) : [];
    const replacementsIn = (some: Pipeline[]): string[] =>
      [...new StandIns(view, some).replacementsOf(files)].filter(view.disk.isFile);
    return {
      view,
      ref: createRef(opened, 'Jest'),
      setupFiles: writeGlobals(view),
      absent: [...listAbsentFiles(view, config), ...replacementsIn(all)],
      replacements: replacementsIn([view.pipeline]),
    };
  });
