// All that the hosts and the command may use of this folder.
export { Audit } from './audit';
export type { BuildResult, BuiltModule, OutputFile, Read } from './audit/buildResult';
export { VariantBuild, type Host, type Listener, type Serving } from './build';
export {
  asErrors,
  asWarnings,
  errorsAmong,
  throwAll,
  type Diagnostic,
  type DiagnosticCode,
} from './build/diagnostics';
export { createRecord, loadFile, readPath, type FileRecord } from './build/fileRecord';
export { fromDisk } from './build/nodeFs';
export type { Refusals } from './build/refuseKeys';
export type { Reader } from './build/servedFs';
export type { VariantOptions } from './config/choice/schema';
export { routeImport, type HostResolver, type Resolved, type Routed } from './imports/routeImport';
export { openForHost, type OpenedVariant } from './openForHost';
export type { View } from './view';
export { isScanning, markIncluded } from './audit/buildResult';
export { definitionsOf } from './build/definitions';
export { serveFileSystem } from './build/servedFileSystem';
export { findPartial } from './layers/findPartial';
export { writeReport, type VariantReport } from './report';
export type { Observer } from './view';
