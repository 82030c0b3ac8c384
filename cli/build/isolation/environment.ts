import { subscribe } from 'node:diagnostics_channel';
import { syncBuiltinESMExports } from 'node:module';
import { isOwnCode, isProjectFile, runsAfresh } from '../config/freshModules';
import { callers, isLoadingVariantsConfig, nameOf, pathOf } from './callers';
import type { ConfigModules } from './configModules';
import { startsHarmlessProcesses } from './statefulPackages';

type Variables = NodeJS.ProcessEnv;

/** These tell webpack's cache what they have read. */
const WEBPACK =
  /[\\/]node_modules[\\/]webpack[^\\/]*[\\/]lib[\\/](?:\w+[\\/])?(?:Environment|Dotenv)Plugin\.js$/;

const startsProcess = (caller: string): boolean =>
  /^node:(?:child_process|diagnostics_channel)$/.test(caller);
const isModuleLoader = (caller: string): boolean => caller.startsWith('node:internal/modules');

/**
 * Gives each variant the `process.env` that a process of its own would have, and sees who reads what differs.
 * Such a reader may keep the value, as Babel keeps its config, or put it in a module that would be shared.
 */
export class Environment {
  /** How many compilers are building modules. What a process gives a loader now may be shared. */
  compilersAtWork = 0;
  private readonly real = process.env;
  private readonly watched: Variables;
  /** As the command was started, and what a package has set while it was loaded, which it will not do again. */
  private readonly base: Variables = { ...process.env };
  private readonly afterConfigs: Variables[] = [];
  /** For each variable, the first use that would keep variants apart if its value differs. */
  private readonly uses = new Map<string, string>();
  private isInConfig = false;
  private lastCopier: string | undefined;

  constructor(private readonly modules: ConfigModules) {
    process.env = this.watched = new Proxy(this.real, {
      get: (real, name: string) => (this.noteRead(name), real[name]),
      has: (real, name: string) => (this.noteRead(name), name in real),
      getOwnPropertyDescriptor: (real, name: string) => {
        // Object.keys asks for every descriptor, and shows no value.
        if (!this.uses.has(name) && callers()[0] !== this.lastCopier) this.noteRead(name);
        return Reflect.getOwnPropertyDescriptor(real, name);
      },
      set: (real, name: string, value: string) => {
        real[name] = value;
        const cause = callers().find((file) => runsAfresh(file) || isModuleLoader(file));
        if (!cause || !runsAfresh(cause)) this.base[name] = real[name];
        return true;
      },
      ownKeys: (real) => {
        [this.lastCopier] = callers();
        return Reflect.ownKeys(real);
      },
    });
    // For `import { env } from 'node:process'`.
    syncBuiltinESMExports();
    // A thread gets its copy from native code.
    subscribe('worker_threads', () => this.noteRead('VARIANT'));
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

  findReasonToIsolate(): string | undefined {
    if (process.env !== this.watched) return 'process.env is replaced by another object';
    for (const [name, use] of this.uses)
      if (this.afterConfigs.some((variables) => variables[name] !== this.afterConfigs[0]![name])) return use;
    return undefined;
  }

  private noteRead(name: string): void {
    if (typeof name !== 'string' || this.uses.has(name)) return;
    const stack = callers();
    const user = this.findUser(stack);
    if (user === undefined) return;
    const verb = startsProcess(stack[0]!) ? 'starts a process or thread that can read' : 'reads';
    this.uses.set(name, `${nameOf(user)} ${verb} process.env.${name}`);
  }

  /** The file that has learnt the value and may keep it. None if all that learn it run again for each variant. */
  private findUser(stack: string[]): string | undefined {
    const [reader] = stack;
    if (reader === undefined) return undefined;
    const isInConfig = this.isInConfig || isLoadingVariantsConfig(stack);
    if (isProjectFile(pathOf(reader))) return isInConfig && runsAfresh(reader) ? undefined : reader;

    // A tool's config can ask through others, as with openVariant() or execSync().
    const asker = stack.find((file) => isProjectFile(pathOf(file)));
    if (asker && !isInConfig && !this.modules.has(pathOf(asker))) return asker;
    if (isOwnCode(reader) || WEBPACK.test(reader)) return undefined;
    if (startsProcess(reader)) {
      const starter = stack.find((file) => !file.startsWith('node:'));
      return this.compilersAtWork > 0 && !stack.some(startsHarmlessProcesses) ? starter : undefined;
    }
    // A package copies the whole environment to start a process. A copy that it makes as it loads, it keeps.
    const isLoading = isModuleLoader(stack.find((file) => file !== reader) ?? '');
    return reader === this.lastCopier && !isLoading ? undefined : reader;
  }
}
