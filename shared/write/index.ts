// The only code that writes or deletes on a user's disk. eslint keeps fs's writing functions out of all other files.
export type { Content } from './content';
export { requireWritableFolder, writeFolder, type FolderOptions, type NamedContent } from './folder';
export { removeOutput, requireNoInput, writeOutput, type OutputContent } from './output';
export { OwnFolder } from './ownFolder';
export { rewriteFiles, type Rewrite } from './rewrite';
export { isRunning, isTemporary } from './temporary';
