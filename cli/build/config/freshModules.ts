// A config and the project's files that it imports run once for each variant. Packages run once in all.
import nodeModule from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { MessageChannel, receiveMessageOnPort, type MessagePort } from 'node:worker_threads';
import { isWithin } from '../../../shared/files/paths';
import { lazy } from '../../../shared/libraries';
import { needsReloading } from '../isolation/statefulPackages';

const OWN_CODE = path.join(__dirname, '../../..');

export const GENERATION = 'variant-loaders';

export const isOwnCode = (file: string): boolean => isWithin(OWN_CODE, file);

export const isProjectFile = (file: string): boolean =>
  path.isAbsolute(file) &&
  !file.split(path.sep).includes('node_modules') &&
  !file.endsWith('.node') &&
  !isOwnCode(file);

/** Whether a file, as a stack trace names it, runs again after `forgetProjectFiles`. */
export const runsAfresh = (name: string): boolean =>
  name.startsWith('file:') ? new URL(name).searchParams.has(GENERATION) : isProjectFile(name);

const generation = new Int32Array(new SharedArrayBuffer(4));

export function forgetProjectFiles(): void {
  portToHooks();
  Atomics.add(generation, 0, 1);
  for (const file of Object.keys(require.cache))
    if (isProjectFile(file) || needsReloading(file)) delete require.cache[file];
}

export interface Import {
  file: string;
  importer: string;
}

export interface HookData {
  generation: Int32Array;
  /** Takes each `Import` to or from a file of the project. */
  port: MessagePort;
}

/** Node 20.6 has the hooks that this takes. */
export const canForgetEsModules = 'register' in nodeModule;

/** Node never forgets an ES module, so each generation gets URLs of its own. The hooks run in another thread. */
const portToHooks = lazy((): MessagePort => {
  const { port1, port2 } = new MessageChannel();
  const data: HookData = { generation, port: port2 };
  if (canForgetEsModules)
    nodeModule.register(pathToFileURL(path.join(__dirname, 'importHooks.js')), {
      data,
      transferList: [port2],
    });
  return port1;
});

/** The imports of ES modules since the last call. */
export function takeEsImports(): Import[] {
  const imports: Import[] = [];
  for (let next; (next = receiveMessageOnPort(portToHooks()));) imports.push(next.message as Import);
  return imports;
}
