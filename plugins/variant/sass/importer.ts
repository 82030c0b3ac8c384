import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { LoaderContext } from 'webpack';
import { withoutStack } from '../../../shared/bundlerJob';
import { Files, type FileSystem } from '../../../shared/files';
import { digestOf } from '../../../shared/fingerprint';
import { createJob, type Job, type Note } from '../../../shared/job';
import { decodeText } from '../../../shared/text';
import { hasScheme } from '../../module-swap/requests';
import type { Pipeline } from '../pipeline';
import { findPartial, stemOf, type Lookup } from './findPartial';

export interface LoadedPartial {
  file: string;
  notes: Note[];
  digest: string;
  isChanged: boolean;
  /** It read `process.env` or called a function. */
  isVolatile: boolean;
}

/** What the importer did for one stylesheet. */
export interface ImportLog {
  lookups: (Lookup & { found: string | null })[];
  partials: LoadedPartial[];
  /** Every file that it put among the module's dependencies, whether or not it loaded it. */
  touched: string[];
}

/** A partial as the variant sees it. */
export async function readPartial(
  file: string,
  pipeline: Pipeline,
  files: Files,
  warn: Job['warn'],
): Promise<LoadedPartial & { text: string; origin: string }> {
  const notes: Note[] = [];
  let isVolatile = false;
  const job = createJob(file, pipeline.root, {
    files,
    warn,
    note: (note) => notes.push(note),
    dependsOn: (influence) => (isVolatile ||= influence === 'outside'),
  });
  const source = { content: await files.read(file), origin: file };
  const result = await pipeline.run(source, job);
  const { content, origin } = result;
  const text = typeof content === 'string' ? content : decodedLeniently(content);
  return { file, notes, digest: digestOf(text), isChanged: result !== source, isVolatile, text, origin };
}

/** An untouched partial in a code page is Sass's business, as it would be without us. */
function decodedLeniently(bytes: Buffer): string {
  const decoded = decodeText(bytes);
  return decoded.encoding === 'legacy' ? bytes.toString() : decoded.text;
}

const LOAD_RULE = /(@(use|forward|import)\s+(["']))([^"'?#:\n]+)(?=\3)/g;

/** An importer for Sass's modern API that loads partials through a variant's overlays and loaders. */
export class PartialImporter {
  readonly log: ImportLog = { lookups: [], partials: [], touched: [] };
  private readonly files: Files;

  constructor(
    private readonly pipeline: Pipeline,
    private readonly context: LoaderContext<unknown>,
    private readonly search: { loadPaths: string[]; usesWebpack: boolean },
  ) {
    this.files = new Files(context.fs as unknown as FileSystem, pipeline.root, (kind, file) => {
      if (kind === 'missing') return context.addMissingDependency(file);
      context.addDependency(file);
      this.log.touched.push(file);
    });
  }

  readonly canonicalize = async (
    url: string,
    details: { fromImport: boolean; containingUrl?: URL | null },
  ): Promise<URL | null> => {
    const { fromImport, containingUrl } = details;
    const importer =
      containingUrl?.protocol === 'file:' ? fileURLToPath(containingUrl) : this.context.resourcePath;
    let found: string | undefined;
    if (url.startsWith('file:')) {
      const marked = new URL(url).searchParams.get('from');
      const asker = marked
        ? path.resolve(this.pipeline.root, Buffer.from(marked, 'hex').toString())
        : importer;
      found = this.find({ stem: fileURLToPath(url), fromImport, importer: asker });
    } else if (!hasScheme(url)) {
      found = await this.findByName(decodeURIComponent(url), fromImport, importer);
    }
    return found ? pathToFileURL(found) : null;
  };

  readonly load = async (url: URL): Promise<{ contents: string; syntax: string; sourceMapUrl: URL }> => {
    const warn: Job['warn'] = (warning) => this.context.emitWarning(withoutStack(warning));
    const { text, origin, ...partial } = await readPartial(
      fileURLToPath(url),
      this.pipeline,
      this.files,
      warn,
    );
    this.log.partials.push(partial);
    const syntax = { '.sass': 'indented', '.css': 'css' }[path.extname(partial.file)] ?? 'scss';
    return {
      contents: this.markSelfImports(text, partial.file),
      syntax,
      sourceMapUrl: pathToFileURL(origin),
    };
  };

  private find(lookup: Lookup): string | undefined {
    const found = findPartial(lookup, this.pipeline.overlays, this.files);
    this.log.lookups.push({ ...lookup, found: found ?? null });
    return found;
  }

  /** An alias, a package or a load path. Files that the variant cannot change are left to sass-loader. */
  private async findByName(name: string, fromImport: boolean, importer: string): Promise<string | undefined> {
    const resolved = this.search.usesWebpack ? await this.resolveWithWebpack(name, importer) : undefined;
    if (resolved) {
      if (
        this.pipeline.usesFor(resolved).length === 0 &&
        this.pipeline.overlays.candidatesOf(resolved).length === 1
      )
        return undefined;
      this.log.touched.push(resolved);
      return this.find({ stem: stemOf(resolved), fromImport, importer });
    }
    for (const folder of this.search.loadPaths) {
      const found = this.find({ stem: path.resolve(folder, name), fromImport, importer });
      if (found) return found;
    }
    return undefined;
  }

  private async resolveWithWebpack(name: string, importer: string): Promise<string | undefined> {
    const resolve = this.context.getResolve({
      dependencyType: 'sass',
      conditionNames: ['sass', 'style', '...'],
      mainFields: ['sass', 'style', 'main', '...'],
      mainFiles: ['_index', 'index', '...'],
      extensions: ['.sass', '.scss', '.css'],
      restrictions: [/\.(?:s[ac]ss|css)$/i],
      preferRelative: true,
    });
    const request = name.replace(/^~(?!\/)/, '');
    for (const attempt of [request.replace(/[^/]*$/, '_$&'), request]) {
      const resolved = await resolve(path.dirname(importer), attempt).catch(() => undefined);
      if (resolved) return resolved;
    }
    return undefined;
  }

  /** Sass does not say which file a relative load comes from, so an overlay's load of its own original is marked. */
  private markSelfImports(text: string, file: string): string {
    const { overlays, root } = this.pipeline;
    if (!overlays.layerOf(file)) return text;
    return text.replace(LOAD_RULE, (rule, _start, keyword: string, _quote, url: string) => {
      const lookup = { stem: path.resolve(path.dirname(file), url), fromImport: keyword === 'import' };
      const [forItself, forOthers] = [file, ''].map((importer) =>
        findPartial({ ...lookup, importer }, overlays, this.files),
      );
      return forItself === forOthers
        ? rule
        : `${rule}?from=${Buffer.from(path.relative(root, file)).toString('hex')}`;
    });
  }
}
