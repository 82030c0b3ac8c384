// Vite and Vitest are ES modules, and the attribute that CommonJS needs for their types stands only here.
import type * as Vite from 'vite' with { 'resolution-mode': 'import' };

export type * as Vitest from 'vitest/node' with { 'resolution-mode': 'import' };
// This adds `test` to Vite's config, and `configureVitest` to its plugins.
export type {} from 'vitest/config' with { 'resolution-mode': 'import' };

export type { Vite };
export type Environment = Parameters<NonNullable<Vite.Plugin['applyToEnvironment']>>[0];
export type Hooks = Omit<Vite.Plugin, 'name'>;
