// A config file and the app meet at one property of the global object: the slot. This is the code on both sides.
import type { Compilation } from 'webpack';
import { digestOf } from '../../shared/files/fingerprint';
import { toLiteral } from './literals';
import type { RuntimeConfig } from './schema';

const GLOBAL = '(typeof globalThis === "object" ? globalThis : self)';

/** Made of what tells apps apart, and of nothing that changes with a config's values or the machine. */
export function slotName(compilation: Compilation, request: string, configs: RuntimeConfig[]): string {
  const { name, entry } = compilation.options;
  const { uniqueName, chunkLoadingGlobal, filename } = compilation.outputOptions;
  const traits = [
    name,
    chunkLoadingGlobal,
    typeof filename === 'string' ? filename : '',
    Object.keys(entry).sort(),
    configs.map((config) => config.name).sort(),
    // Unnamed apps need every trait there is. Named ones keep their hashes when a key is added.
    uniqueName ? [] : [...new Set(configs.flatMap(({ config }) => Object.keys(config)))].sort(),
  ];
  return `${request} for ${uniqueName || 'app'} ${digestOf(JSON.stringify(traits)).slice(0, 8)}`;
}

export function fillSlot(slot: string, request: string, json: string): string {
  const warning =
    `A second config for ${request} replaces the first. ` +
    'Load only one; if it belongs to another app, give each app its own output.uniqueName.';
  return [
    '(function (scope, slot, json) {',
    `  if (slot in scope && scope[slot] !== json) console.warn(${toLiteral(warning)});`,
    '  Object.defineProperty(scope, slot, { value: json, configurable: true });',
    `})(${GLOBAL}, ${toLiteral(slot)}, ${toLiteral(json)});`,
    '',
  ].join('\n');
}

export function readSlot(slot: string, request: string, files: string[]): string {
  const message = `No config is loaded for ${request}. Load one of these before the bundle: ${files.join(', ')}`;
  return [
    `var json = ${GLOBAL}[${toLiteral(slot)}];`,
    `if (json === undefined) throw new Error(${toLiteral(message)});`,
    'module.exports = JSON.parse(json);',
    '',
  ].join('\n');
}
