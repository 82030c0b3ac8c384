import path from 'node:path';
import type TS from 'typescript';
import { relativePath, toSlashes } from '../../../shared/files/paths';
import { lazy } from '../../../shared/libraries';
import { routedResolver, type TypeScript } from '../compiler/compilerApi';
import { DECLARATION_FILE, type TsFileSystem } from '../compiler/fileSystem';
import { rootDirOf } from '../internals';

/** Lays out a program's `.d.ts` files as an export would be: with overlays merged in, and nothing that is forbidden. */
export class Declarations {
  private readonly options = lazy((): TS.CompilerOptions => {
    const options = this.program.getCompilerOptions();
    const fileNames = this.program
      .getSourceFiles()
      .filter((file) => this.isEmitted(file))
      .map(({ fileName }) => this.homeOf(fileName));
    return { ...options, rootDir: rootDirOf(this.ts, { options, fileNames, errors: [] }) };
  });

  constructor(
    private readonly ts: TypeScript,
    private readonly program: TS.Program,
    private readonly fileSystem: TsFileSystem,
  ) {}

  through(write: TS.WriteFileCallback): TS.WriteFileCallback {
    return (name, text, hasMark, onError, files, data) => {
      const suffix = name.endsWith('.map') ? '.map' : '';
      const isDeclaration = DECLARATION_FILE.test(name.slice(0, name.length - suffix.length));
      const file = isDeclaration && files?.length === 1 ? files[0] : undefined;
      if (file && !this.fileSystem.isChecked(file.fileName)) return;
      if (!file || !this.fileSystem.reroutes || this.program.getCompilerOptions().outFile)
        return write(name, text, hasMark, onError, files, data);
      const content = suffix ? text : this.relink(text, file);
      write(this.outputOf(file.fileName) + suffix, content, hasMark, onError, files, data);
    };
  }

  private isEmitted(file: TS.SourceFile): boolean {
    return !file.isDeclarationFile && !this.program.isSourceFileFromExternalLibrary(file);
  }

  /** A file that its overlay imports stands beside it, as `name.base.ts`. */
  private homeOf(name: string): string {
    const { view } = this.fileSystem;
    const file = view.absolute(name);
    const depth = Math.max(0, view.layersOf(file).indexOf(file));
    return toSlashes(view.layers.overlays.originalOf(file)).replace(/\.\w+$/, `${'.base'.repeat(depth)}$&`);
  }

  private outputOf(name: string): string {
    const home = this.homeOf(name);
    const project = { options: this.options(), fileNames: [home], errors: [] };
    return this.ts.getOutputFileNames(project, home, false).find((output) => DECLARATION_FILE.test(output))!;
  }

  /** Points each relative import at the file that it means in this variant. */
  private relink(text: string, { fileName, impliedNodeFormat }: TS.SourceFile): string {
    const { ts, fileSystem, program } = this;
    const options = program.getCompilerOptions();
    const resolve = routedResolver(ts, () => fileSystem);

    return ts.preProcessFile(text).importedFiles.reduceRight((result, { fileName: request, pos }) => {
      const name =
        request.startsWith('.') &&
        resolve(request, fileName, options, ts.sys, undefined, undefined, impliedNodeFormat).resolvedModule
          ?.resolvedFileName;
      const target = name && program.getSourceFile(name);
      if (!target || !this.isEmitted(target) || name.endsWith('.json')) return result;
      const way = relativePath(path.resolve(this.homeOf(fileName), '..'), path.resolve(this.homeOf(name)));
      const extension = /\.[cm]?[jt]sx?$/.exec(request)?.[0] ?? '';
      const link = (way.startsWith('../') ? way : `./${way}`).replace(/\.\w+$/, extension);
      // `pos` is at the opening quote.
      return result.slice(0, pos + 1) + link + result.slice(pos + 1 + request.length);
    }, text);
  }
}
