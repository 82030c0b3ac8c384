// All that the hosts and the command may use of this folder.
export { Audit } from './audit';
export {
  isScanning,
  markIncluded,
  type BuildResult,
  type BuiltModule,
  type OutputFile,
  type Read,
} from './audit/buildResult';
export { VariantBuild, type Host, type Listener, type Serving } from './build';
export { listAbsentFiles } from './build/absentFiles';
export { definitionsOf, flatDefinitionsOf } from './build/definitions';
export {
  asErrors,
  asWarnings,
  errorsAmong,
  throwAll,
  type Diagnostic,
  type DiagnosticCode,
} from './build/diagnostics';
export { createRecord, loadFile, readPath, type FileRecord } from './build/fileRecord';
export { writeGenerated } from './build/generatedFiles';
export { forbiddenImport, requireIncluded } from './build/guardModule';
export { describeChain } from './build/importChain';
export { fromDisk, listenToFs } from './build/nodeFs';
export { findPublicFile, listFilesToCopy, listPublicFiles } from './build/publicFolder';
export type { Refusals } from './build/refuseKeys';
export { replaceGlobals, type Node } from './build/replaceGlobals';
export { serveFileSystem } from './build/servedFileSystem';
export type { Reader } from './build/servedFs';
export { commonTo, joinReports } from './build/severalCompilers';
export { canBeSent, createRef, openFromRef, requireUnedited, type VariantRef } from './build/variantRef';
export { readChoice } from './config/choice';
export type { VariantOptions } from './config/choice/schema';
export { CONFIG_NAMES, ConfigFile } from './config/loadConfig';
export type { Variant } from './config/resolveVariant';
export { Disk, stemOf, unlessAbsent } from './files/disk';
export { listFiles, TREES_FOLDER } from './files/listFiles';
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
export { findImports, type Import } from './imports/findImports';
export { resolveImport, resolverOf } from './imports/resolver';
export {
  routeImport,
  routesKeyOf,
  type HostResolver,
  type Resolved,
  type Routed,
} from './imports/routeImport';
export { readImportOptions } from './imports/tsconfig';
export { findFile } from './layers/findFile';
export { findPartial } from './layers/findPartial';
export { canonicalPath, isPathRequest, locateFolder } from './layers/folders';
export { Ledger, type Effect } from './layers/ledger';
export { createLimits, type LimitRule } from './layers/limits';
export { hasScheme, splitRequest } from './layers/requests';
export type { RequestDetails } from './layers/schema';
export { openForHost, type OpenedVariant } from './openForHost';
export { removeReport, writeReport, type VariantReport } from './report';
export { View, type Observer } from './view';
export { isDependency, Pipeline } from './view/pipeline';
export { SassImporter } from './view/sassImporter';
export { pipelinesOf, StandIns, swapTargetsOf } from './view/standIns';
