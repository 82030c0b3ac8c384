import path from 'node:path';
import type { TypeScript } from '../compiler/compilerApi';

let pending: (() => TypeScript) | undefined;

/** Gives a path at which the next `require` finds `create()`. Tools take a path, and each compiler has its own variant. */
export function pathToCompiler(create: () => TypeScript): string {
  pending = create;
  return path.join(__dirname, 'compilerModule.js');
}

export const takePendingCompiler = (): TypeScript | undefined => pending?.();
