// What Rollup shares with Rolldown, and so with Vite.
import type * as Rollup from 'rollup';
import type { Rolldown } from 'vite' with { 'resolution-mode': 'import' };

export type { Rolldown, Rollup };
export type Context = Rollup.PluginContext | Rolldown.PluginContext;
export type Bundle = Rollup.OutputBundle | Rolldown.OutputBundle;
export type OutputOptions = Pick<Rollup.NormalizedOutputOptions, 'dir' | 'file'>;
export type ResolvedId = Pick<Rollup.PartialResolvedId, 'id' | 'external'>;
export type ResolveOptions = Pick<Rolldown.PluginContextResolveOptions, 'custom' | 'skipSelf'>;
