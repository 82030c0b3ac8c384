import path from 'node:path';
import type TS from 'typescript';
import { isWithin, toSlashes } from '../../../shared/files/paths';
import { readProject, type TypeScript } from '../compiler/compilerApi';
import { hasTypes, TsFileSystem } from '../compiler/fileSystem';
import type { Pipeline, View } from '../../../variants';

/**
 * Which files a variant has, by tsserver's names. In a build, a replaced file gets its replacement's text. Here every
 * place must be one that the editor can open, so the replacement keeps its own path and imports lead to it.
 */
export class VariantFiles {
  readonly fileSystem: TsFileSystem;
  readonly roots: Set<string>;
  /** The files of `files` and `swaps`, by what takes their place. */
  private readonly replaced = new Map<string, string>();
  private readonly swapped = new Map<string, string>();

  constructor(
    ts: TypeScript,
    readonly view: View,
    all: readonly Pipeline[],
    private readonly project: { root: string; listed: readonly string[]; options: TS.CompilerOptions },
  ) {
    const { listed, options } = project;
    const fileSystem = (this.fileSystem = new TsFileSystem(view, all));
    const names = [...new Set([...listed, ...this.listLayers(ts, options)])];
    this.roots = new Set(
      fileSystem.rootsOf(names, options).map((name) => this.standInFor(this.nameOf(name))),
    );
    for (const name of names) {
      const top = fileSystem.topOf(view.absolute(name));
      if (top && top !== view.absolute(name)) this.swapped.set(this.nameOf(top), name);
    }
  }

  /** The view follows links in the context's path, and the editor does not. */
  nameOf(name: string): string {
    const [file, real] = [path.resolve(name), this.view.root];
    return isWithin(real, file)
      ? toSlashes(path.join(this.project.root, file.slice(real.length)))
      : toSlashes(name);
  }

  /** The file's replacement, if it has one with types; else the file. */
  standInFor(name: string): string {
    const file = this.view.absolute(name);
    const content = this.view.contentOf(file);
    if (content === file || !hasTypes(content, this.project.options) || !this.view.disk.isFile(content))
      return name;
    this.replaced.set(this.nameOf(content), name);
    return this.nameOf(content);
  }

  /** The path that a build knows the file by, and starts its imports from. */
  moduleOf(name: string): string {
    return this.replaced.get(name) ?? name;
  }

  /** The path by which code that all variants share imports the file. */
  originalOf(name: string): string {
    const module = this.swapped.get(this.moduleOf(name)) ?? this.moduleOf(name);
    const file = this.view.absolute(module);
    const original = this.view.layers.overlays.originalOf(file);
    return original === file ? module : this.nameOf(original);
  }

  /** The tsconfig's `include` finds the files that only an overlay has. */
  private listLayers(ts: TypeScript, { configFilePath }: TS.CompilerOptions): string[] {
    if (typeof configFilePath !== 'string' || this.view.pipeline.overlays.isEmpty) return [];
    return readProject(ts, configFilePath, this.fileSystem)?.fileNames ?? [];
  }
}
