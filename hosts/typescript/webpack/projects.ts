import type TS from 'typescript';
import { toSlashes } from '../../../shared/files/paths';
import { readLayers, type TypeScript } from '../compiler/compilerApi';
import type { TsFileSystem } from '../compiler/fileSystem';

type Parsers = Pick<TypeScript, 'parseJsonConfigFileContent' | 'getParsedCommandLineOfConfigFile'>;

/** TypeScript's readers of a tsconfig, with an `include` that finds the files that overlays add. */
export function projectParsers(ts: TypeScript, current: () => TsFileSystem): Parsers {
  const layered = <Host extends TS.ParseConfigHost>(host: Host): Host =>
    current().reroutes ? { ...host, readDirectory: readLayers(ts, current()) } : host;

  // The tools open and watch these paths themselves.
  const onDisk = (project: TS.ParsedCommandLine): TS.ParsedCommandLine => {
    const fileSystem = current();
    const { view } = fileSystem;
    const placeOf = (name: string): string =>
      fileSystem.addsFile(name) && !view.disk.isFile(view.absolute(name))
        ? toSlashes(view.layersOf(name)[0] ?? name)
        : name;
    return { ...project, fileNames: [...new Set(project.fileNames.map(placeOf))] };
  };

  return {
    parseJsonConfigFileContent: (json, host, ...rest) =>
      onDisk(ts.parseJsonConfigFileContent(json, layered(host), ...rest)),
    getParsedCommandLineOfConfigFile: (tsconfig, options, host, ...rest) => {
      const project = ts.getParsedCommandLineOfConfigFile(tsconfig, options, layered(host), ...rest);
      return project && onDisk(project);
    },
  };
}
