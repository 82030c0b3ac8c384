// A folder that holds only one variant, for `run` and `export`.
export { claimTree } from './claim';
export { findExcludedInBuilds } from './findExcludedInBuilds';
export { collectRecordOf, folderNameOf } from './places';
export { planTree } from './plan';
export { isError, type Problem } from './problems';
export { listSources } from './sources';
export { watchSources } from './watchSources';
export { WorkingTree, type TreeReport } from './workingTree';
