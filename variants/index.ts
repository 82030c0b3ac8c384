// All that the hosts and the command use of this folder. The build makes each line load its file on first use.
export {
  isScanning,
  markIncluded,
  type BuildResult,
  type BuiltModule,
  type OutputFile,
  type Read,
} from './audit/buildResult';
export { OUTSIDE_INCLUDE } from './audit/describeLeak';
export { importsFile } from './imports/importsFile';
export { findKeyOutsideInclude, isUsuallyShipped } from './view/outsideInclude';
export { findDroppedBlocks } from './audit/droppedBlocks';
export { findUnguarded } from './audit/findUnguarded';
export { VariantBuild, type Listener, type Serving } from './build';
export { listAbsentFiles } from './build/absentFiles';
export { definitionsOf, flatDefinitionsOf } from './build/definitions';
export { asErrors, asWarnings, errorsAmong, throwAll, type Diagnostic } from './build/diagnostics';
export { createRecord, loadFile, readPath, type FileRecord } from './build/fileRecord';
export { writeGenerated } from './build/generatedFiles';
export { forbiddenImport, requireIncluded } from './build/guardModule';
export { describeChain, describeRoute } from './build/importChain';
export { fromDisk, listenToFs } from './build/nodeFs';
export { findPublicFile, listFilesToCopy, listPublicFiles } from './build/publicFolder';
export type { Refusals } from './build/refuseKeys';
export { replaceGlobals, type Node } from './build/replaceGlobals';
export { serveFileSystem } from './build/servedFileSystem';
export type { Reader } from './build/servedFs';
export { commonTo, joinReports } from './build/severalCompilers';
export { textFilterOf } from './build/textFilter';
export { canBeSent, createRef, openFromRef, requireUnedited, type VariantRef } from './build/variantRef';
export { Catalog, catalogOf } from './config/catalog';
export { readChoice } from './config/choice';
export { sayDefault } from './config/choice/sayDefault';
export { schema, type VariantOptions } from './config/choice/schema';
export { describeVariants } from './config/describeVariants';
export { someOf } from './config/dimensions';
export { findConflicts } from './config/findConflicts';
export {
  CONFIG_NAMES,
  ConfigFile,
  findConfig,
  importConfig,
  loadConfig,
  LOCK_NAME,
} from './config/loadConfig';
export type { Variant, VariantDefinition, VariantsConfig } from './config/schema';
export { askGit, Repository, runGit } from './files/askGit';
export { Disk, stemOf, unlessAbsent } from './files/disk';
export {
  isIgnoredPath,
  isSourceName,
  listFiles,
  listSharedFiles,
  topOfRepository,
  TREES_FOLDER,
} from './files/listFiles';
export {
  changesFolders,
  expandCall,
  findCalls,
  fixedPartsOf,
  matchFiles,
  mayDiffer,
  requestFor,
  restOf,
  type Expression,
  type FolderRules,
} from './imports/expressionImports';
export { findImports, mayHaveImports, type Import } from './imports/findImports';
export { followImport } from './imports/followImport';
export { findForbiddenImport } from './imports/forbiddenImport';
export type { ImportKind } from './imports/importLiterals';
export { resolveImport, resolverOf } from './imports/resolver';
export {
  routeImport,
  routesKeyOf,
  type HostResolver,
  type Resolved,
  type Routed,
} from './imports/routeImport';
export { routedRequests } from './imports/routedImports';
export { readImportOptions } from './imports/tsconfig';
export { findFile, SCRIPT_ENDINGS } from './layers/findFile';
export { findPartial } from './layers/findPartial';
export { canonicalPath, isPathRequest, locateFolder } from './layers/folders';
export { Ledger, type Effect } from './layers/ledger';
export { createLimits, type LimitRule } from './layers/limits';
export { hasScheme, splitRequest } from './layers/requests';
export type { RequestDetails } from './layers/schema';
export { createSwaps, type Swaps } from './layers/swaps';
export { openAllForHost, openForHost, type OpenedVariant, type OpenedVariants } from './openForHost';
export { removeReport, writeReport, type VariantReport } from './report';
export { claimTree } from './tree/claim';
export { findExcludedInBuilds } from './tree/findExcludedInBuilds';
export { collectRecordOf, folderNameOf } from './tree/places';
export { planTree } from './tree/plan';
export { isError, type Problem } from './tree/problems';
export type { Listing, TreeProject } from './tree/project';
export { missingReplacement, render } from './tree/render';
export { listSources } from './tree/sources';
export { watchSources } from './tree/watchSources';
export { WorkingTree, type TreeReport } from './tree/workingTree';
export { View, type Observer } from './view';
export { createForbiddenMatcher } from './view/forbidden';
export { isTextFile } from './view/isTextFile';
export { createLessPlugin } from './view/lessPlugin';
export { asMergeRule, isJsonFile, JSON_FILE } from './view/merges';
export { isDependency, Pipeline, type LoaderUse } from './view/pipeline';
export { SassImporter } from './view/sassImporter';
export { pipelinesOf, StandIns, swapTargetsOf } from './view/standIns';
