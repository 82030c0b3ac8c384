import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { packageNameOf } from '../../shared/bundler/chain';
import { calledWrapper } from './nodeFs';

const OWN_CODE = path.join(__dirname, '../../');
const GO_BETWEEN = /^node:|[\\/](?:graceful-fs|fs-extra|universalify)[\\/]/;
const FRAMES = 12;

export interface Caller {
  /** `require` or `import` is loading the file as code. */
  isModuleLoader: boolean;
  /** Its package, or its file's name. Undefined if the stack does not say. */
  name?: string;
}

/** Who called the function of `fs` that is running. Undefined if it was this package. */
export function findFsCaller(): Caller | undefined {
  const callers = filesOnStack();
  const tool = callers.find((file) => !GO_BETWEEN.test(file));
  if (tool?.startsWith(OWN_CODE)) return undefined;
  return {
    isModuleLoader: callers[0]?.startsWith('node:internal/modules/') === true,
    name: tool && packageNameOf({ path: tool }),
  };
}

function filesOnStack(): string[] {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- It is put back, not called.
  const { prepareStackTrace, stackTraceLimit } = Error;
  try {
    Reflect.set(Error, 'stackTraceLimit', FRAMES);
    Reflect.set(Error, 'prepareStackTrace', (_: Error, sites: NodeJS.CallSite[]) => sites);
    const holder: { stack?: unknown } = {};
    Error.captureStackTrace(holder, calledWrapper());
    const sites = holder.stack;
    return (Array.isArray(sites) ? (sites as NodeJS.CallSite[]) : [])
      .flatMap((site) => site.getFileName() ?? [])
      .map((file) => (file.startsWith('file:') ? fileURLToPath(file) : file));
  } finally {
    Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);
    Reflect.set(Error, 'prepareStackTrace', prepareStackTrace);
  }
}
