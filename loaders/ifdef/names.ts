import type { Settings } from './settings';

const STRING_OR_NAME = /'[^']*'|"[^"]*"|process\.env\b|\.?[\p{ID_Continue}$]+/gu;
const TESTED_STRING = /defined\s*\(\s*['"]([\w$]+)/g;

/** A variable of this build, or of another one. */
export const isKnownName = (name: string, { variables, knownValues = {} }: Settings): boolean =>
  Object.hasOwn(variables, name) || Object.hasOwn(knownValues, name);

/** Whether a condition reads something of ours. It need not parse. */
export function namesVariable(condition: string, settings: Settings): boolean {
  for (const [word] of condition.replace(TESTED_STRING, ' $1 ').matchAll(STRING_OR_NAME)) {
    if (word === 'process.env' || isKnownName(word, settings)) return true;
  }
  return false;
}
