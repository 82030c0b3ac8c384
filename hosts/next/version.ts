import { VariantError } from '../../shared/errors';
import { findInstalled } from './installed';
import { readJson } from './output';

/** Older ones would pass over the hook that audits, or the conditions of Turbopack's rule. */
export function requireVersion(folder: string): void {
  const manifest = findInstalled('next/package.json', folder);
  const version = manifest && readJson<{ version: string }>(manifest)?.version;
  const lowest = process.env.TURBOPACK ? '16' : '15.4';
  if (!version || version.localeCompare(lowest, 'en', { numeric: true }) >= 0) return;
  throw new VariantError(
    `withVariant needs Next.js 16 with Turbopack, or 15.4 with webpack, and this is ${version}. Upgrade it.`,
  );
}
