// Rspack is an ES module and an optional peer, so only its types are imported, and only here.
import type { Compiler } from '@rspack/core' with { 'resolution-mode': 'import' };

export type {
  Compilation,
  Compiler,
  LoaderContext,
  Module,
  NormalModule,
  NormalModuleFactory,
  ResolveData,
  RuleSetCondition,
} from '@rspack/core' with { 'resolution-mode': 'import' };

export type ContextModuleFactory = Parameters<Compiler['hooks']['contextModuleFactory']['call']>[0];

export const NAME = 'variant-loaders';
