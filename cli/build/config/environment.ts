import { fileURLToPath } from 'node:url';
import { packageNameOf } from '../../../shared/bundler/chain';
import { displayPath } from '../../../shared/files/paths';
import { isOwnCode, isProjectFile, runsAfresh } from './freshModules';

type Variables = NodeJS.ProcessEnv;

const WEBPACK =
  /[\\/]node_modules[\\/]webpack[^\\/]*[\\/]lib[\\/](?:\w+[\\/])?(?:Environment|Dotenv)Plugin\.js$/;

/**
 * Gives each variant the `process.env` that a process of its own would have, and sees who reads what differs.
 * Such a reader may keep the value, as Babel keeps its config, or put it in a module that would be shared.
 */
export class Environment {
  /** As the command was started. */
  readonly original: Variables = { ...process.env };
  private readonly real = process.env;
  /** Also holds what a package has set while it was loaded, which it will not do again. */
  private readonly base: Variables = { ...process.env };
  private readonly afterConfigs: Variables[] = [];
  private readonly readers = new Map<string, string>();
  private isInConfig = false;
  private lastCopier: string | undefined;

  constructor() {
    process.env = new Proxy(this.real, {
      get: (real, name: string) => {
        if (real[name] !== this.base[name] || name === 'VARIANT') this.noteRead(name);
        return real[name];
      },
      set: (real, name: string, value: string) => {
        real[name] = value;
        const cause = callers().find((file) => runsAfresh(file) || file.startsWith('node:internal/modules'));
        if (!cause || !runsAfresh(cause)) this.base[name] = real[name];
        return true;
      },
      ownKeys: (real) => {
        [this.lastCopier] = callers();
        return Reflect.ownKeys(real);
      },
    });
  }

  /** Runs a config. What it sets stays in place until the next. */
  async enter<T>(variant: string, runConfig: () => Promise<T>): Promise<T> {
    for (const name of Object.keys(this.real)) if (!(name in this.base)) delete this.real[name];
    Object.assign(this.real, this.base, { VARIANT: variant });
    this.isInConfig = true;
    try {
      return await runConfig();
    } finally {
      this.isInConfig = false;
      this.afterConfigs.push({ ...this.real });
    }
  }

  /** Why this process cannot be trusted with a further variant, if so. */
  findLeak(): string | undefined {
    for (const [name, reader] of this.readers) {
      if (this.afterConfigs.some((variables) => variables[name] !== this.afterConfigs[0]![name]))
        return `${nameOf(reader)} reads process.env.${name}`;
    }
    return undefined;
  }

  private noteRead(name: string): void {
    if (this.readers.has(name)) return;
    const [reader] = callers();
    if (!reader || isOwnCode(reader) || WEBPACK.test(reader)) return;
    // A package copies the whole environment to start a process.
    const isHarmless = runsAfresh(reader) ? this.isInConfig : reader === this.lastCopier;
    if (!isHarmless) this.readers.set(name, reader);
  }
}

function nameOf(reader: string): string {
  const path = reader.startsWith('file:') ? fileURLToPath(reader) : reader;
  return isProjectFile(path) ? displayPath(path) : packageNameOf({ path });
}

/** The files on the stack, innermost first. */
function callers(): string[] {
  const saved = {
    prepareStackTrace: Reflect.get(Error, 'prepareStackTrace'),
    stackTraceLimit: Error.stackTraceLimit,
  };
  Error.prepareStackTrace = (_, sites) => sites.map((site) => site.getFileName());
  Error.stackTraceLimit = 30;
  try {
    const files = new Error().stack as unknown as (string | null | undefined)[];
    return files.filter((file): file is string => Boolean(file) && file !== __filename);
  } finally {
    Object.assign(Error, saved);
  }
}
