import { SCRIPT_EXTENSION } from '../shared/text/languageOf';
import { parseScript } from '../shared/text/parseScript';

type ParserError = Error & { pos?: number };

export function findSyntaxError(text: string, file: string): ParserError | undefined {
  if (!SCRIPT_EXTENSION.test(file)) return undefined;
  try {
    return parseScript(text, file).errors?.[0];
  } catch (error) {
    return error as ParserError;
  }
}
