// Config chunks join the compilation after it is hashed, so no id, hash or optimization of the app depends on them.
import type { AssetInfo, Chunk, Compilation } from 'webpack';
import { VariantError } from '../../shared/errors';
import { getOrCreate } from '../../shared/objects';
import { hooksOf } from './hooks';
import { PLUGIN_NAME, type RuntimeConfig } from './schema';

/** What one instance of the plugin has to write. */
export interface Contribution {
  configs: RuntimeConfig[];
  render(config: RuntimeConfig): string;
}

type Template = Compilation['outputOptions']['chunkFilename'];

const HASH_PLACEHOLDER = /\[(?:content|chunk|full)?hash(?::[^\]]*)?\]/g;

const contributionsByCompilation = new WeakMap<Compilation, Contribution[]>();

const chunkNameOf = (configName: string): string => `config-${configName}`;

/** Instances share the chunk of a config name, so that an environment is always one file. */
export function addConfigChunks(compilation: Compilation, contribution: Contribution): void {
  getOrCreate(contributionsByCompilation, compilation, () => {
    const contributions: Contribution[] = [];
    // Just ahead of hot module replacement, which would take a chunk that is not there yet for removed.
    const stage = compilation.compiler.webpack.Compilation.PROCESS_ASSETS_STAGE_ADDITIONAL - 1;
    compilation.hooks.processAssets.tap({ name: PLUGIN_NAME, stage }, () =>
      emitAll(compilation, contributions),
    );
    return contributions;
  }).push(contribution);
}

/** The config's file name with `*` for any hash, which the app must not contain. */
export function filePattern(compilation: Compilation, configName: string): string {
  const standIn = new compilation.compiler.webpack.Chunk(chunkNameOf(configName));
  const { chunkFilename } = compilation.outputOptions;
  const masked: Template = (data, info) => {
    const template = typeof chunkFilename === 'string' ? chunkFilename : chunkFilename(data, info);
    return template.replace(HASH_PLACEHOLDER, '*');
  };
  const { path } = nameFile(compilation, standIn, '*', masked);
  return path.toLowerCase().includes(configName.toLowerCase()) ? path : `${path} (${configName})`;
}

function emitAll(compilation: Compilation, contributions: Contribution[]): void {
  const sources = new Map<string, string>();
  for (const contribution of contributions) {
    for (const config of contribution.configs) {
      const start = sources.get(config.name) ?? `/* ${chunkNameOf(config.name)} */\n`;
      sources.set(config.name, start + contribution.render(config));
    }
  }

  const chunks = new Map<string, Chunk>();
  const owners = new Map(Object.keys(compilation.assets).map((file) => [onDisk(file), 'a file of the app']));
  for (const [name, source] of sources) {
    const chunk = emitChunk(compilation, name, source, owners);
    if (chunk instanceof VariantError) return void compilation.errors.push(chunk);
    chunks.set(name, chunk);
  }

  const hooks = hooksOf(compilation);
  for (const { configs } of contributions) {
    const own = configs.map(({ name }) => chunks.get(name)!);
    configs.forEach((config, index) => hooks.configChunk.call(config, own[index]!));
    hooks.configChunks.call(configs, own);
  }
}

/** Names that differ only in a query or in letter case are one file. */
const onDisk = (file: string): string => file.replace(/[?#].*/, '').toLowerCase();

function emitChunk(
  compilation: Compilation,
  configName: string,
  source: string,
  owners: Map<string, string>,
): Chunk | VariantError {
  const { sources, util } = compilation.compiler.webpack;
  const name = chunkNameOf(configName);
  if (compilation.namedChunks.has(name))
    return new VariantError(
      `${PLUGIN_NAME}: the app has a chunk named ${name}. Rename it or the config "${configName}".`,
    );

  const runtimes = [...compilation.chunks].map((chunk) => chunk.runtime);
  const chunk = compilation.addChunk(name);
  chunk.runtime = runtimes.reduce((all, runtime) => util.runtime.mergeRuntime(all, runtime), undefined);
  const { path, info } = nameFile(compilation, chunk, hashOf(compilation, source));
  const owner = owners.get(onDisk(path));
  if (owner) {
    return new VariantError(
      `${PLUGIN_NAME}: output.chunkFilename gives the config "${configName}" the same name as ${owner}: ${path}. ` +
        'Put [name] in it, before any query.',
    );
  }
  owners.set(onDisk(path), `the config "${configName}"`);

  // A minifier would undo the escapes that keep the file safe to put inside a <script>.
  const javascriptModule = Boolean(compilation.outputOptions.module);
  compilation.emitAsset(path, new sources.RawSource(source), { ...info, javascriptModule, minimized: true });
  chunk.files.add(path);
  chunk.rendered = true;
  return chunk;
}

function hashOf({ compiler, outputOptions }: Compilation, source: string): string {
  const { hashFunction, hashSalt, hashDigest, hashDigestLength } = outputOptions;
  const hash = compiler.webpack.util.createHash(hashFunction);
  hash.update((hashSalt ?? '') + source);
  return String(hash.digest(hashDigest)).slice(0, hashDigestLength);
}

/** Even `[fullhash]` is the file's own hash: the compilation's stays the same when a value changes. */
function nameFile(
  compilation: Compilation,
  chunk: Chunk,
  hash: string,
  template: Template = compilation.outputOptions.chunkFilename,
): { path: string; info: AssetInfo } {
  chunk.id = chunk.name!;
  chunk.ids = [chunk.id];
  chunk.hash = chunk.renderedHash = chunk.contentHash.javascript = hash;
  return compilation.getPathWithInfo(template, { chunk, hash, contentHashType: 'javascript' });
}
