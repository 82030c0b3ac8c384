import type { Limit, Overlay, Swap } from './schema';

const show = (pattern: string | RegExp): string =>
  typeof pattern === 'string' ? `'${pattern}'` : String(pattern);

export const swapName = (swap: Swap, index: number): string =>
  `swaps[${index}] (${swap.file === undefined ? `request ${show(swap.request)}` : `file ${show(swap.file)}`})`;

export const overlayName = ({ from, to }: Overlay, index: number): string =>
  `overlays[${index}] ('${from}' to '${to}')`;

export const limitName = ({ directory }: Limit, index: number): string => `limits[${index}] ('${directory}')`;
