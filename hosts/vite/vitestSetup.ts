// Vitest's `globalSetup`. Vitest may evaluate this file itself, so it imports nothing, and finds the plugin by its name.
import type { Vitest } from './types';

function setup({ vitest }: Vitest.TestProject): void {
  const plugin = vitest.vite.config.plugins.find(({ name }) => name === 'variant-loaders');
  (
    plugin?.api as { requirePluginInProjects(vitest: Vitest.Vitest): void } | undefined
  )?.requirePluginInProjects(vitest);
}

export = setup;
