import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { messageOf, VariantError } from '../../shared/errors';
import { digestOf } from '../../shared/files/fingerprint';
import { displayPath, isWithin } from '../../shared/files/paths';
import { jiti } from '../../shared/libraries';
import { isRecord } from '../../shared/objects';
import { decodeText, requireUnicode } from '../../shared/text/encoding';
import { unlessAbsent } from '../files/disk';
import { defineVariants } from './resolveVariant';
import type { VariantsConfig } from './schema';

const EXTENSIONS = ['.js', '.cjs', '.mjs', '.ts', '.mts', '.json'];
const IN_WORDS = '.js, .cjs, .mjs, .ts, .mts or .json';
const WHAT_A_CONFIG_IS = `A config is a ${IN_WORDS} file with a default export or module.exports.`;
const OWN_CODE = path.join(__dirname, '../..');

export const CONFIG_NAMES = EXTENSIONS.map((extension) => `variants.config${extension}`);
/** Where `drift` keeps its record, in the context. */
export const LOCK_NAME = 'variants.lock.json';

/** A config and the files that it was made of. */
export class ConfigFile {
  private readonly digests: string[];

  constructor(
    readonly config: VariantsConfig,
    /** The config's own file first, then the project's files that it imports. */
    readonly files: readonly string[],
  ) {
    this.digests = files.map(digestOfFile);
  }

  /** An error if any of the files is not as it was loaded. */
  findEdit(): VariantError | undefined {
    const edited = this.files.find((file, index) => digestOfFile(file) !== this.digests[index]);
    const reason = 'The variants config has changed since it was loaded. Restart to use it.';
    return edited === undefined ? undefined : new VariantError(reason).inFile(displayPath(edited));
  }
}

export const digestOfFile = (file: string): string =>
  digestOf(unlessAbsent(() => fs.readFileSync(file)) ?? '');

/** `option` is how the user would name a config, for the remedy. */
export function findConfig(given: string | undefined, folder: string, option: string): string {
  const names = given === undefined ? CONFIG_NAMES : [given];
  const found = names.map((name) => path.resolve(folder, name)).filter((file) => fs.existsSync(file));
  if (found.length === 1)
    return path.join(fs.realpathSync(path.dirname(found[0]!)), path.basename(found[0]!));
  if (found.length > 1)
    throw new VariantError(`Both ${found.map(displayPath).join(' and ')} exist. Choose one with ${option}.`);
  throw new VariantError(
    given === undefined
      ? `${folder} has no variants.config${IN_WORDS}. Create one, or name it with ${option}.`
      : `The config ${displayPath(path.resolve(folder, given))} does not exist. Correct ${option}.`,
  );
}

/** Runs the file afresh at each call. */
export function loadConfig(file: string): ConfigFile {
  const { cache } = createRequire(file);
  const real = fs.realpathSync(file);
  delete cache[real];
  const loadedBefore = new Set(Object.keys(cache));
  const loadedSince = (): string[] => Object.keys(cache).filter((id) => !loadedBefore.has(id) && isLocal(id));
  try {
    const config = configIn(run(file));
    const files = new Set([real, ...loadedSince()]);
    for (const id of files)
      for (const child of cache[id]?.children ?? []) if (isLocal(child.id)) files.add(child.id);
    files.delete(real);
    return new ConfigFile(config, [file, ...files]);
  } catch (error) {
    throw cannotLoad(file, error);
  } finally {
    for (const id of loadedSince()) delete cache[id];
  }
}

/** As `loadConfig`, but the file may use top-level `await`. */
export async function importConfig(file: string): Promise<VariantsConfig> {
  if (!/\.(?:m?[jt]s)$/.test(file)) return loadConfig(file).config;
  try {
    return configIn(await (/ts$/.test(file) ? jitiFor(file).import(file) : import(pathToFileURL(file).href)));
  } catch (error) {
    throw cannotLoad(file, error);
  }
}

const isLocal = (file: string): boolean =>
  path.isAbsolute(file) && !file.split(path.sep).includes('node_modules') && !isWithin(OWN_CODE, file);

const jitiFor = (file: string): ReturnType<ReturnType<typeof jiti>['createJiti']> =>
  jiti().createJiti(file, { interopDefault: false });

function run(file: string): unknown {
  const extension = path.extname(file);
  if (!EXTENSIONS.includes(extension)) throw new Error(WHAT_A_CONFIG_IS);
  const read = (): string => requireUnicode(decodeText(fs.readFileSync(file)));
  if (extension === '.json') return JSON.parse(read());
  const isCommonJs =
    extension === '.cjs' || (extension === '.js' && !/\bexport\s*(?:default\b|\{)/.test(read()));
  // Node can require an ES module, but never forgets one, so an edit would go unseen.
  return isCommonJs ? createRequire(file)(file) : jitiFor(file)(file);
}

function configIn(exported: unknown): VariantsConfig {
  let config = exported;
  // A CommonJS file that was compiled from an ES module has a default within its default.
  while (isRecord(config) && 'default' in config) config = config.default;
  const isNamespace = isRecord(config) && (config.__esModule || Symbol.toStringTag in config);
  if (config === undefined || isNamespace || (isRecord(config) && Object.keys(config).length === 0))
    throw new Error(`It exports no config. ${WHAT_A_CONFIG_IS}`);
  return defineVariants(config as VariantsConfig);
}

function cannotLoad(file: string, error: unknown): VariantError {
  // Node puts the place of a syntax error at the top of the stack.
  const stack = (error instanceof SyntaxError && error.stack) || '';
  const line = stack.startsWith(file) ? (/^:\d+/.exec(stack.slice(file.length))?.[0] ?? '') : '';
  const cause = messageOf(error)
    .replace(/\nRequire stack:[^]*/, '')
    .replace(/(?<=[\w'")])\s*$/, '.');
  const message = /await is only valid|top-level await/i.test(cause)
    ? 'It uses top-level await, and a plugin cannot wait. Import it yourself, and pass it as config.'
    : `${cause}${error instanceof VariantError || cause.endsWith(WHAT_A_CONFIG_IS) ? '' : ' Correct the config.'}`;
  return new VariantError(`${displayPath(file)}${line} cannot be loaded: ${message}`);
}
