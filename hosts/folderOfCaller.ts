import path from 'node:path';
import { fileURLToPath } from 'node:url';

/** The folder of the config file that is running, which a host does not tell it. Failing that, the working directory. */
export function folderOfCaller(configName: RegExp): string {
  const { prepareStackTrace } = Error as {
    prepareStackTrace?: (error: Error, sites: NodeJS.CallSite[]) => unknown;
  };
  Error.prepareStackTrace = (_, sites) => sites.map((site) => site.getFileName() ?? '');
  try {
    const files = (new Error().stack as unknown as string[]).map((name) =>
      name.startsWith('file:') ? fileURLToPath(name) : name,
    );
    const config = files.findLast((file) => path.isAbsolute(file) && configName.test(path.basename(file)));
    return config ? path.dirname(config) : process.cwd();
  } finally {
    Error.prepareStackTrace = prepareStackTrace!;
  }
}
