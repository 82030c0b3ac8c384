import path from 'node:path';
import { isWithin, toSlashes } from '../../../shared/files/paths';
import { getOrCreate } from '../../../shared/objects';
import { escapeRegExp } from '../../../shared/text/escape';
import { Imports } from '../compiler/imports';
import type { Referenced } from '../compiler/references';
import type { TsFileSystem } from '../compiler/fileSystem';
import type { Api, Lookup, Options, ResolvedModule, Resolver } from './nativeApi';

type Project = Referenced & { options: Options };

interface RenamedImport {
  importer: string;
  request: string;
  /** As long as the request, so that no column moves. */
  alias: string;
}

const FIRST_PRIVATE_CHARACTER = 0xe000;

const importsOf = (request: string): RegExp =>
  new RegExp(`(?<=\\b(?:from|import|require)\\s*\\(?\\s*['"\`])${escapeRegExp(request)}(?=['"\`])`, 'g');

/**
 * TypeScript 7 tells a resolver the importer's folder, but not its file, and an overlay's file gets another answer
 * than its neighbours when it imports the original. Such an import is given a name of its own, for a second program.
 */
export class RenamedImports {
  readonly all: RenamedImport[] = [];

  add(importer: string, request: string): void {
    const alias = request.slice(0, -1) + String.fromCharCode(FIRST_PRIVATE_CHARACTER + this.all.length);
    this.all.push({ importer, request, alias });
  }

  write(file: string, text: string): string {
    const own = this.all.filter(({ importer }) => importer === file);
    return own.reduce((result, { request, alias }) => result.replace(importsOf(request), () => alias), text);
  }

  erase(message: string): string {
    const escaped = (alias: string): string =>
      `${alias.slice(0, -1)}\\u${alias
        .charCodeAt(alias.length - 1)
        .toString(16)
        .toUpperCase()}`;
    return this.all.reduce(
      (result, { request, alias }) =>
        result.replaceAll(alias, () => request).replaceAll(escaped(alias), () => request),
      message,
    );
  }
}

/** Answers the resolver callback of one program. */
export class NativeImports {
  readonly imports: Imports;
  private readonly resolvers = new Map<Project, Resolver>();
  private readonly modules = new Map<string, ResolvedModule | null>();
  private readonly asked = new Map<string, Lookup[]>();

  constructor(
    private readonly api: Api,
    private readonly fileSystem: TsFileSystem,
    private readonly project: Project,
    private readonly referenced: Project[],
    private readonly renamed: RenamedImports,
  ) {
    this.imports = new Imports(fileSystem, referenced);
    for (const each of [project, ...referenced])
      this.resolvers.set(each, api.createModuleResolver(each.options));
  }

  createResolver(): Resolver {
    return this.api.createModuleResolver(this.project.options, {
      resolveModuleName: (request, folder, mode, context) => {
        const found = this.renamed.all.find(({ alias }) => alias === request);
        getOrCreate(this.asked, folder, () => []).push([request, folder, mode]);
        return this.route([found?.request ?? request, folder, mode, context], found?.importer);
      },
    });
  }

  /** Renames the imports whose answer depends on their file. */
  rename(texts: ReadonlyMap<string, string>): void {
    for (const [file, text] of texts) {
      for (const lookup of this.asked.get(path.posix.dirname(file)) ?? []) {
        const [request] = lookup;
        if (!text.includes(request)) continue;
        const [own, usual] = [file, undefined].map((importer) => this.route(lookup, importer));
        if (own?.resolvedFileName !== usual?.resolvedFileName) this.renamed.add(file, request);
      }
    }
  }

  private route(
    [request, folder, mode, context]: Lookup,
    importer = `${folder}/*`,
  ): ResolvedModule | undefined {
    const project = this.projectOf(folder);
    const answers: ResolvedModule[] = [];
    const target = this.imports.route(request, importer, project.options, (name, from) => {
      const lookup: Lookup = [name, toSlashes(path.dirname(from)), mode];
      const resolve = (): ResolvedModule | null =>
        this.resolvers.get(project)!.resolveModuleName(name, lookup[1], mode, context).resolvedModule ?? null;
      const module = getOrCreate(this.modules, JSON.stringify(lookup), resolve);
      if (module) answers.push(module);
      return module?.resolvedFileName;
    });
    if (target === undefined) return undefined;
    return (
      answers.find(({ resolvedFileName }) => resolvedFileName === target) ?? { resolvedFileName: target }
    );
  }

  /** A referenced project's imports follow its own `paths`. */
  private projectOf(folder: string): Project {
    const { view } = this.fileSystem;
    const home = view.layers.overlays.originalOf(view.absolute(folder));
    const rootOf = ({ tsconfig }: Project): string => path.resolve(tsconfig, '..');
    const around = [this.project, ...this.referenced].filter((project) => isWithin(rootOf(project), home));
    return around.toSorted((a, b) => rootOf(b).length - rootOf(a).length)[0] ?? this.project;
  }
}
