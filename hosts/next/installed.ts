import { createRequire } from 'node:module';
import path from 'node:path';

/** A package's file as the app in `folder` would find it. */
export function findInstalled(request: string, folder: string): string | undefined {
  try {
    return createRequire(path.join(folder, 'index.js')).resolve(request);
  } catch {
    return undefined;
  }
}
