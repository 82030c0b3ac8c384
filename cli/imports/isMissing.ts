import path from 'node:path';
import { isIgnoredPath, SCRIPT_ENDINGS, type View } from '../../variants';

const GENERATED = /(?:^|\/)(?:dist|build|_*generated_*)(?:\/|$)|\.(?:gen|generated)(?:\.\w+)?$/;

export const looksGenerated = (file: string, view: View): boolean => GENERATED.test(view.nameOf(file));

/**
 * For an import that the usual extensions do not resolve: whether no bundler's config could either. What git ignores
 * may be written before the build.
 */
export function isMissing(request: string, issuer: string, view: View): boolean {
  const { overlays, swaps } = view.pipeline;
  const target = path.resolve(path.dirname(overlays.originalOf(issuer)), request.replace(/#[^/]*$/, ''));
  const name = path.basename(target).replace(/\.[cm]?jsx?$/, '');
  const hasOtherEnding = (entry: string): boolean => entry.replace(/^_/, '').startsWith(`${name}.`);
  const spellings = ['', '/', '.json', ...SCRIPT_ENDINGS].map((ending) => target + ending);
  return !(
    view.router.has(target) ||
    view.list(path.dirname(target)).some(hasOtherEnding) ||
    view.list(target).some((entry) => /^(?:_?index\.|package\.json$)/.test(entry)) ||
    view.router.swapRequest(request, issuer) ||
    spellings.some((file) => swaps.matchFile(file).length > 0) ||
    looksGenerated(target, view) ||
    isIgnoredPath(view.root, spellings)
  );
}
