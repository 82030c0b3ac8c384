import fs from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { packageNameOf } from '../../../shared/bundler/chain';
import {
  forgetProjectFiles,
  isOwnCode,
  isProjectFile,
  takeEsImports,
  type Import,
} from '../config/freshModules';
import { callers, isLoadingVariantsConfig, nameOf, pathOf } from './callers';

/** We run a TypeScript config with it. */
const isJiti = (path: string): boolean => packageNameOf({ path }) === 'jiti';

/**
 * The modules that the webpack config has loaded, and who else uses them. The config knows the variant's name and
 * may have told any of them, which cannot be seen. So each must be used by the config alone.
 */
export class ConfigModules {
  /** Some tool has run a file of the project, such as babel.config.js, and may keep what that gave it. */
  hasToolRunProjectCode = false;
  private readonly files = new Set<string>();
  /** The packages' files that those import. */
  private readonly packages = new Set<string>();
  private readonly watched = new WeakSet<NodeJS.Module>();
  private isInConfig = false;
  private reason: string | undefined;

  has(file: string): boolean {
    return this.files.has(file);
  }

  /** Runs the config afresh, with the project's files that it imports. */
  async enter<T>(runConfig: () => Promise<T>): Promise<T> {
    forgetProjectFiles();
    this.isInConfig = true;
    try {
      return await runConfig();
    } finally {
      this.takeStock();
      this.isInConfig = false;
    }
  }

  /** Call it after each build, before the config runs again. */
  findReasonToIsolate(): string | undefined {
    for (const one of [...takeEsImports(), ...requiredFiles()]) this.noteImport(one);
    return this.reason;
  }

  private takeStock(): void {
    const imports = [...takeEsImports(), ...requiredFiles()];
    for (const { file } of imports) if (isProjectFile(file)) this.files.add(file);
    for (const { file, importer } of imports) {
      if (this.files.has(importer) && !isProjectFile(file) && !isOwnCode(file)) this.packages.add(file);
      if (!isJiti(importer)) this.noteImport({ file, importer });
    }
    for (const file of [...this.files, ...this.packages]) this.watch(require.cache[file]);
  }

  /** Whoever takes a module from Node's cache, also with a loader of its own, reads its `exports`. */
  private watch(module: NodeJS.Module | undefined): void {
    if (!module || this.watched.has(module)) return;
    this.watched.add(module);
    let exports: unknown = module.exports;
    const get = (): unknown => {
      const stack = this.isInConfig || this.reason ? [] : callers();
      const importer = stack.find((file) => !file.startsWith('node:') && !isJiti(file));
      if (importer && !isLoadingVariantsConfig(stack))
        this.noteImport({ file: module.filename, importer: pathOf(importer) }, exports);
      return exports;
    };
    Object.defineProperty(module, 'exports', { get, set: (value: unknown) => void (exports = value) });
  }

  private noteImport({ file, importer }: Import, exports?: unknown): void {
    if (this.files.has(importer) || isOwnCode(importer)) return;
    const isShared = this.files.has(file) || (this.packages.has(file) && isProjectFile(importer));
    if (isShared && !isUnchangedJson(file, exports))
      this.reason ??= `both the webpack config and ${nameOf(importer)} use ${nameOf(file)}`;
    else if (isProjectFile(file) && !file.endsWith('.json')) this.hasToolRunProjectCode = true;
  }
}

/** The imports to and from the project's CommonJS files that are loaded now. */
function requiredFiles(): Import[] {
  return Object.entries(require.cache).flatMap(([file, module]) => {
    if (!module || !isProjectFile(file)) return [];
    // What createRequire() has loaded is nobody's child.
    const { filename: parent = __filename } = module.parent ?? {};
    return [
      { file, importer: parent === file ? __filename : parent },
      ...module.children.map((child) => ({ file: child.filename, importer: file })),
    ];
  });
}

/** Such as package.json, which many tools read. */
function isUnchangedJson(file: string, given: unknown): boolean {
  if (!file.endsWith('.json')) return false;
  try {
    return isDeepStrictEqual(
      given ?? require.cache[file]?.exports,
      JSON.parse(fs.readFileSync(file, 'utf8')),
    );
  } catch {
    return false;
  }
}
