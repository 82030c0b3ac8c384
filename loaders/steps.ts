/* eslint-disable @typescript-eslint/no-require-imports -- Most variants need one or two of these. */
import { createStep, type Step } from '../shared/steps/step';

type CreateStep = (options: unknown, root: string) => Step;

/** Each loader's logic, without its adapter to a bundler. */
export const STEPS = {
  'file-replace': (...given) =>
    createStep(
      (require('./file-replace/definition') as typeof import('./file-replace/definition')).fileReplace,
      ...given,
    ),
  merge: (...given) =>
    createStep((require('./merge/definition') as typeof import('./merge/definition')).merge, ...given),
  ifdef: (...given) =>
    createStep((require('./ifdef/definition') as typeof import('./ifdef/definition')).ifdef, ...given),
  'string-replace': (...given) =>
    createStep(
      (require('./string-replace/definition') as typeof import('./string-replace/definition')).stringReplace,
      ...given,
    ),
  'filename-injector': (...given) =>
    createStep(
      (require('./filename-injector/definition') as typeof import('./filename-injector/definition'))
        .filenameInjector,
      ...given,
    ),
  'sass-asset-map': (...given) =>
    createStep(
      (require('./sass-asset-map/definition') as typeof import('./sass-asset-map/definition')).sassAssetMap,
      ...given,
    ),
} satisfies Record<string, CreateStep>;
