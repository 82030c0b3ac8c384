import type { Compiler } from 'webpack';
import { VariantError } from '../shared/errors';

const LOWEST_MINOR = 64;

/** For a part of webpack 5 that came after 5.0. `user` says what needs it. */
export function tooOld(compiler: Compiler, user: string): VariantError {
  return new VariantError(
    `${user} needs webpack 5.${LOWEST_MINOR} or later, but this build runs on ${compiler.webpack.version}. Upgrade webpack.`,
  );
}

/** Throws on a webpack that is older than the oldest that we test with. */
export function requireVersion(compiler: Compiler, user: string): void {
  const [major, minor] = compiler.webpack.version.split('.').map(Number);
  if (major === 5 && minor! < LOWEST_MINOR) throw tooOld(compiler, user);
}
