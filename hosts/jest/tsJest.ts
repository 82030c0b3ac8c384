// Unless it compiles each file alone, ts-jest reads the files that one imports by itself: for their types and const enums.
import { createRequire } from 'node:module';
import path from 'node:path';
import type TS from 'typescript';
import { lazy } from '../../shared/libraries';
import { redeem, type Ticket } from '../../variants/build/ticket';
import { reroute, withLayers, type TypeScript } from '../typescript/compiler/compilerApi';
import { Sources } from '../typescript/compiler/sources';
import { load, writeCall } from './modules';
import type { Transformer, Wrapping } from './types';

/** Also what is derived from it, as Angular's is. */
export const isTsJest = (transformer: Transformer): boolean => '_createConfigSet' in transformer;

/** ts-jest's options, with a `compiler` that sees the variant. */
export function withCompiler({ project: { ticket }, inner }: Wrapping): object {
  const { compiler = 'typescript' } = inner!.options as { compiler?: string };
  const paths = [path.dirname(inner!.file), ticket.context];
  const real = createRequire(inner!.file).resolve(compiler, { paths });
  return { ...inner!.options, compiler: writeCall(ticket.context, 'tsJest.js', ticket, real) };
}

/** Stands in for the `typescript` package. */
export function create(ticket: Ticket, real: string): TypeScript {
  const ts = load<TypeScript>(real);
  const view = redeem(ticket);
  // ts-jest itself remembers what it has read for as long.
  const sources = lazy(() => new Sources(view.snapshot(), [view.pipeline]));
  const sys: TS.System = {
    ...ts.sys,
    readFile: (name, encoding) => sources().textOf(name) ?? ts.sys.readFile(name, encoding),
  };
  const resolveModuleName: TypeScript['resolveModuleName'] = (name, importer, options, host, ...rest) =>
    reroute(
      (request, from) => ts.resolveModuleName(request, from, options, withLayers(host, sources()), ...rest),
      (find) => sources().route(name, importer, options, find),
    );
  return { ...ts, sys, resolveModuleName };
}
