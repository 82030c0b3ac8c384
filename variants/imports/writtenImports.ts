// For a host whose resolver does not know the importing file, or cannot be reached: imports are rewritten in the text.
import type { Range } from '../../shared/text/edits';
import { isPathRequest } from '../layers/folders';
import { hasScheme, splitRequest } from '../layers/requests';
import type { Route } from '../layers/router';
import { missingTarget } from '../layers/swaps';
import type { View } from '../view';

/** The range is that of the request without its quotes and its query. */
export interface WrittenImport extends Range {
  request: string;
}

/** The absolute paths that an alias of the host's may stand for. */
export type Aliases = (request: string) => string[];

export interface Destination {
  /** `false` for an empty module. Undefined for a package, which `request` then names. */
  file: string | false | undefined;
  request?: string;
  /** The `request` swap that led there, by its place in the config. */
  swap?: number;
  route?: Route;
}

const SCRIPT_IMPORT =
  /(?:(?<![\w$.])(?:from|import)\s*|(?:(?<![\w$]|[^.]\.)(?:import|require(?:\.resolve)?|new\s+URL)|\.(?:\w*[mM]ock(?:Module|FromModule)?|requireActual))\s*\(\s*(?:\/\*.*?\*\/\s*)*)(['"`])([^'"`\n$]+|[^'"`\n{]+)\1/dg;
const STYLE_IMPORT = /(?:@import\s*|\burl\(\s*|\bcomposes:[^;}]*\bfrom\s*)(['"]?)(?!url\()([^'"\s()]+)\1/dg;

/** By their look alone, which also finds those in comments. Rewriting one there does no harm. */
export function findWrittenImports(code: string, isStyle = false): WrittenImport[] {
  return [...code.matchAll(isStyle ? STYLE_IMPORT : SCRIPT_IMPORT)].flatMap((match) => {
    const { loaders, name, suffix } = splitRequest(match[2]!);
    const [start, end] = match.indices![2]!;
    return loaders || name === '' ? [] : { request: name, start, end: end - suffix.length };
  });
}

/** Undefined if the import names no file of any layer, and no swap takes it. */
export function destinationOf(
  view: View,
  request: string,
  issuer: string,
  aliases: Aliases,
): Destination | undefined {
  const { router } = view;
  const choice = router.swapRequest(request, issuer);
  if (choice) {
    const { rule, to } = choice;
    const target = to && router.findTarget(to);
    if (target === undefined && isPathRequest(to as string))
      throw missingTarget({ rule, to: to as string }, view.root, view.disk);
    if (!target) return { file: target as false | undefined, request: to || undefined, swap: rule.index };
    return { ...endOf(router.route(target, { request, issuer })!), swap: rule.index };
  }
  if (hasScheme(request)) return undefined;
  for (const place of isPathRequest(request) ? [request] : aliases(request)) {
    const route = router.routeImport(place, issuer);
    if (route) return endOf(route);
  }
  return undefined;
}

const endOf = (route: Route): Destination => ({ file: route.file, request: route.swap?.to, route });
