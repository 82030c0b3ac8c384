import fs from 'node:fs';
import path from 'node:path';
import { lazy } from '../../shared/libraries';
import type { VariantOptions } from '../../variants/config/choice/schema';
import { CONFIG_NAMES } from '../../variants/config/loadConfig';
import type { VariantsConfig } from '../../variants/config/schema';
import { listAbsentFiles } from '../../variants/build/absentFiles';
import { refuseKeys, type Refusals } from '../../variants/build/refuseKeys';
import { createRef, type VariantRef } from '../../variants/build/variantRef';
import { listFiles } from '../../variants/files/listFiles';
import { diagnose } from '../../variants/layers/diagnostics';
import { Ledger } from '../../variants/layers/ledger';
import { openForHost } from '../../variants/openForHost';
import { pipelinesOf, StandIns } from '../../variants/view/standIns';
import type { View } from '../../variants/view';
import type { Pipeline } from '../../variants/view/pipeline';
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
    const view = opened.view.snapshot();
    refuseKeys(view.variant, 'Jest', REFUSALS);
    requireOverlays(view);

    const config = opened.configFile?.config ?? (choice.config as VariantsConfig);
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

function requireOverlays({ variant, pipeline: { overlays }, disk }: View): void {
  const options = { swaps: [], overlays: variant.overlays ?? [], limits: [] };
  const [problem] = diagnose({ options, overlays, limits: [], ledger: new Ledger(), disk }).errors;
  if (problem) throw problem;
}
