import path from 'node:path';
import type { TypeScript } from '../compiler/compilerApi';

let offered: (() => TypeScript) | undefined;

/** Gives a path at which the next `require` finds `create()`. Tools take a path, and each compiler has its own variant. */
export function offer(create: () => TypeScript): string {
  offered = create;
  return path.join(__dirname, 'standIn.js');
}

export const takeOffer = (): TypeScript | undefined => offered?.();
