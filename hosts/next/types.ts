// The parts of Next.js's config that are read or changed here. Next.js is an optional peer, so its types are not imported.
import type { Compiler } from 'webpack';

export interface WebpackConfig {
  plugins?: { apply(compiler: Compiler): void }[];
}

export interface CompileDetails {
  projectDir: string;
  distDir: string;
}

export interface NextConfig {
  distDir?: string;
  cleanDistDir?: boolean;
  output?: string;
  adapterPath?: string;
  pageExtensions?: string[];
  sassOptions?: { implementation?: string; [key: string]: unknown };
  typescript?: { tsconfigPath?: string };
  compiler?: {
    define?: Record<string, unknown>;
    runAfterProductionCompile?: (details: CompileDetails) => Promise<void>;
  };
  turbopack?: { rules?: Record<string, unknown>; resolveAlias?: Record<string, unknown> };
  webpack?: ((config: WebpackConfig, context: { dev: boolean }) => WebpackConfig) | null;
}
