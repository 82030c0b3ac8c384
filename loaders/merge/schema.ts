import { filterProperties, type FilterOptions } from '../../shared/files/globs';
import * as is from '../../shared/options/schemaBuilder';
import type { Job, Source } from '../../shared/steps/job';

export interface Merging {
  /** The layers beneath the job's file, top first, as the variant has them. */
  beneath: Source[];
  /** The paths of lists that a layer adds to. */
  append: string[];
  newKeys: boolean;
}

/** Only a variant gives these: which layers a file has is known to its view alone. */
export interface MergeOptions extends FilterOptions {
  /** Changes whenever `plan` may answer otherwise for the same files. */
  key: string;
  plan: (job: Job) => Merging;
}

export const schema = is.optionsSchema(
  'merge',
  'layers',
  is.object<MergeOptions>(
    {
      key: [is.string, "The variant's key."],
      plan: [is.callback<MergeOptions['plan']>(), 'Gives the layers beneath a file, and the rules.'],
      ...filterProperties,
    },
    { key: true, plan: true },
  ),
);
