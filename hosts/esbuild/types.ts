// The parts of esbuild's plugin interface that are used here.

/** What `setup` takes is left out, so that any version's own type accepts the plugin. */
export interface Plugin {
  name: string;
  setup(build: object): void | Promise<void>;
}

export interface Message {
  text: string;
}

export interface Messages {
  errors?: Message[];
  warnings?: Message[];
}

export interface ResolveArgs {
  path: string;
  importer: string;
  namespace: string;
  resolveDir: string;
  kind: string;
  pluginData?: unknown;
  with?: Record<string, string>;
}

export interface ResolveResult extends Messages {
  path?: string;
  namespace?: string;
  suffix?: string;
  external?: boolean;
  watchDirs?: string[];
}

export interface LoadArgs {
  path: string;
  namespace: string;
  with?: Record<string, string>;
}

export interface LoadResult extends Messages {
  contents?: string | Uint8Array;
  loader?: string;
  pluginName?: string;
  watchFiles?: string[];
  watchDirs?: string[];
}

export type OnLoad = (
  args: LoadArgs,
) => LoadResult | null | undefined | Promise<LoadResult | null | undefined>;

export interface Metafile {
  inputs: Record<string, { imports: { path: string }[] }>;
  outputs: Record<string, { inputs: Record<string, { bytesInOutput: number }>; entryPoint?: string }>;
}

export interface OutputFile {
  path: string;
  contents: Uint8Array;
}

export interface BuildResult extends Required<Messages> {
  metafile?: Metafile;
  outputFiles?: OutputFile[];
}

export interface BuildOptions {
  allowOverwrite?: boolean;
  absWorkingDir?: string;
  define?: Record<string, string>;
  loader?: Record<string, string>;
  color?: boolean;
  logLevel?: string;
  metafile?: boolean;
  outdir?: string;
  outfile?: string;
  plugins?: Plugin[];
  preserveSymlinks?: boolean;
  sourcemap?: boolean | string;
  write?: boolean;
}

export interface PluginBuild {
  initialOptions: BuildOptions;
  esbuild: {
    formatMessages(
      messages: Message[],
      options: { kind: 'error' | 'warning'; color?: boolean },
    ): Promise<string[]>;
  };
  resolve(path: string, options: Partial<ResolveArgs>): Promise<ResolveResult & Required<Messages>>;
  onStart(callback: () => Messages | undefined): void;
  onResolve(
    options: { filter: RegExp },
    callback: (args: ResolveArgs) => Promise<ResolveResult | undefined>,
  ): void;
  onLoad(options: { filter: RegExp; namespace?: string }, callback: OnLoad): void;
  onEnd(callback: (result: BuildResult) => Promise<Messages | undefined>): void;
}
