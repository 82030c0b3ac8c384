import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { lazy } from '../../../shared/libraries';
import type { BuiltModule, OutputFile } from '../../../variants/audit/buildResult';
import type { Diagnostic } from '../../../variants/build/diagnostics';
import type { View } from '../../../variants/view';
import type { App } from '../app';
import { judge } from '../judge';
import { describeFile, namesInBuild } from '../output';
import type { Trace } from '../traces';

interface IndexMap {
  sources?: string[];
  sourcesContent?: (string | null)[];
  sections?: { map: IndexMap }[];
}

/** The project's modules are known from the loader, and those of packages from the source maps. */
export function judgeCompiled(app: App, view: View, distDir: string, traces: Trace[]): Diagnostic[] {
  const files = new Map(
    namesInBuild(distDir).map((name) => [name, describeFile(path.join(distDir, name), app.folder)]),
  );
  const modules = new Map<string, BuiltModule>();
  for (const { file } of traces) {
    // The loader fails on a forbidden module, so this is one that Turbopack's cache looked at again and did not use.
    if (view.forbids(file)) continue;
    const content = lazy(() => view.observe({ warning: () => {} }, () => view.run(file).content));
    if (view.disk.isFile(file)) modules.set(file, { file, content, isShipped: true });
  }

  const [output, opaque]: [OutputFile[], OutputFile[]] = [[], []];
  for (const [name, file] of files) {
    // A client chunk's map has a name of its own.
    const isMapped =
      name.endsWith('.js') &&
      /\/\/# sourceMappingURL=[^\n]+\s*$/.test(file.content().subarray(-500).toString());
    const isKnown = /\.js(?:on)?$/.test(name) ? isMapped : true;
    (isKnown ? output : opaque).push(file);
    if (!name.endsWith('.map')) continue;
    for (const [source, text] of sourcesIn(JSON.parse(file.content().toString()) as IndexMap)) {
      if (modules.has(source) || !/node_modules\/|\[(?:turbopack|next)\]/.test(decodeURI(source))) continue;
      const found = findSource(source, path.join(distDir, name), view);
      if (found !== undefined && modules.has(found)) continue;
      modules.set(source, {
        file: found,
        content: () => text ?? (found && view.disk.read(found)),
        isShipped: true,
      });
    }
  }
  const build = {
    modules: [...modules.values()],
    output,
    outputFolder: distDir,
    configured: [
      JSON.stringify(app.config),
      ...Object.entries(process.env).flatMap(([key, value]) =>
        key.startsWith('NEXT_PUBLIC_') ? value! : [],
      ),
    ],
  };
  return judge(view, build, opaque);
}

const sourcesIn = ({
  sources = [],
  sourcesContent = [],
  sections = [],
}: IndexMap): [string, string | undefined][] => [
  ...sources.map((source, index): [string, string | undefined] => [
    source,
    sourcesContent[index] ?? undefined,
  ]),
  ...sections.flatMap(({ map }) => sourcesIn(map)),
];

function findSource(source: string, map: string, view: View): string | undefined {
  const url = new URL(source, pathToFileURL(map));
  const file = url.protocol === 'file:' ? fileURLToPath(url) : undefined;
  return file && view.disk.stat(file) === 'file' ? file : undefined;
}
