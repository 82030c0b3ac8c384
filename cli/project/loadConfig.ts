import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { defineVariants } from '../../plugins/variant/resolveVariant';
import type { VariantsConfig } from '../../plugins/variant/schema';
import { messageOf, VariantError } from '../../shared/errors';
import { decodeText, requireUnicode } from '../../shared/text';
import { displayPath } from '../terminal';

export const CONFIG_NAMES = ['js', 'cjs', 'mjs', 'json'].map((extension) => `variants.config.${extension}`);

export function findConfig(given: string | undefined): string {
  const found = (given === undefined ? CONFIG_NAMES : [given]).filter((name) => fs.existsSync(name));
  if (found.length === 1)
    return path.join(fs.realpathSync(path.dirname(found[0]!)), path.basename(found[0]!));
  if (found.length > 1)
    throw new VariantError(`Both ${found.join(' and ')} exist. Choose one with --config.`);
  throw new VariantError(
    given === undefined
      ? 'This folder has no variants.config.js, .cjs, .mjs or .json. Create one, or name it with --config.'
      : `The config ${given} does not exist. Correct --config.`,
  );
}

export async function loadConfig(file: string): Promise<VariantsConfig> {
  try {
    if (!/\.(?:[cm]?js|json)$/.test(file)) throw new Error('A config is a .js, .cjs, .mjs or .json file.');
    const config: unknown = file.endsWith('.json')
      ? JSON.parse(requireUnicode(decodeText(fs.readFileSync(file))))
      : ((await import(pathToFileURL(file).href)) as { default?: unknown }).default;
    if (config === undefined) throw new Error('It exports nothing. Give it a default export.');
    return defineVariants(config as VariantsConfig);
  } catch (error) {
    // Node puts the place of a syntax error at the top of the stack.
    const stack = (error instanceof SyntaxError && error.stack) || '';
    const line = stack.startsWith(file) ? (/^:\d+/.exec(stack.slice(file.length))?.[0] ?? '') : '';
    throw new VariantError(`${displayPath(file)}${line} cannot be loaded: ${messageOf(error)}`);
  }
}
