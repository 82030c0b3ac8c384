// All that the hosts and the command may use of this folder.
export { Audit } from './audit';
export {
  type BuildResult,
  type BuiltModule,
  type OutputFile,
  type Read,
  isScanning,
  markIncluded,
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
export { forbiddenImport, requireIncluded } from './build/guardModule';
export { describeChain } from './build/importChain';
export { fromDisk } from './build/nodeFs';
export { findPublicFile, listFilesToCopy, listPublicFiles } from './build/publicFolder';
export type { Refusals } from './build/refuseKeys';
export { replaceGlobals } from './build/replaceGlobals';
export { serveFileSystem } from './build/servedFileSystem';
export type { Reader } from './build/servedFs';
export { readChoice } from './config/choice';
export type { VariantOptions } from './config/choice/schema';
export { stemOf, unlessAbsent } from './files/disk';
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
} from './imports/expressionImports';
export { resolverOf } from './imports/resolver';
export {
  routeImport,
  type HostResolver,
  type Resolved,
  type Routed,
  routesKeyOf,
} from './imports/routeImport';
export { findFile } from './layers/findFile';
export { findPartial } from './layers/findPartial';
export { canonicalPath, locateFolder } from './layers/folders';
export { hasScheme, splitRequest } from './layers/requests';
export { openForHost, type OpenedVariant } from './openForHost';
export { writeReport, type VariantReport } from './report';
export type { View, Observer } from './view';
export { isDependency } from './view/pipeline';
