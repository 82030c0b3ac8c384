// Unless it compiles each file alone, ts-jest reads the files that one imports by itself: for their types and const enums.
import { createRequire } from 'node:module';
import path from 'node:path';
import { openFromRef, type VariantRef } from '../../variants';
import { withVariantFiles, type TypeScript } from '../typescript';
import { load, writeCall } from './modules';
import type { TransformerOptions } from './types';

/** ts-jest's options, with a `compiler` that sees the variant. */
export function withCompiler({ project: { ref }, inner }: TransformerOptions): object {
  const { compiler = 'typescript' } = inner!.options as { compiler?: string };
  const paths = [path.dirname(inner!.file), ref.context];
  const real = createRequire(inner!.file).resolve(compiler, { paths });
  return { ...inner!.options, compiler: writeCall(ref.context, 'tsJest.js', ref, real) };
}

/** Stands in for the `typescript` package. */
export const create = (ref: VariantRef, real: string): TypeScript =>
  withVariantFiles(load(real), openFromRef(ref));
