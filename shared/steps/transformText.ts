import path from 'node:path';
import { VariantError } from '../errors';
import type { FilterOptions } from '../files/globs';
import { createJob, type Source } from './job';
import { createStep, nameOfSource, type LoaderDefinition } from './step';
import { decodeText, requireUnicode } from '../text/encoding';

/** Runs a synchronous loader outside a bundler. Globs and `file` start at the working directory. */
export function transformText<Options extends FilterOptions, Plan, Given>(
  definition: LoaderDefinition<Options, Plan, Given>,
  content: string | Buffer,
  options: unknown,
  file: string | undefined,
): string {
  if (typeof content !== 'string' && !Buffer.isBuffer(content)) {
    throw new VariantError(`The source must be a string or a Buffer, not ${typeof content}.`);
  }
  const root = process.cwd();
  const origin = file === undefined ? '' : path.resolve(file);
  const job = createJob(origin, root, { keepsEncoding: () => true });
  const step = createStep(definition, options, root);
  const result = step({ content, origin }, job) as Source;
  try {
    const decoded = decodeText(result.content);
    return (decoded.hasBom && decoded.encoding === 'utf8' ? '\uFEFF' : '') + requireUnicode(decoded);
  } catch (error) {
    throw (error as VariantError).inFile(nameOfSource(result, job));
  }
}
