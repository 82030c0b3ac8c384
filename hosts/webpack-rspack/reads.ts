import path from 'node:path';
import { languageOf } from '../../shared/text/languageOf';
import type { Read } from '../../variants/audit/buildResult';
import type { Readings } from './serve/readings';

/** These only pass on what other loaders made. */
const COURIER = /^(?:mini-css-extract-plugin|style-loader|vue-style-loader|thread-loader|cache-loader)$/;
const TOOL_CONFIG = /^(?:package\.json|\..*|.*\.config\..*)$/;

/** Undefined if no other package's loader ran. */
export function toolOf(loaders: string[]): string | undefined {
  const makers = loaders.filter((name) => !COURIER.test(name));
  return [...new Set(makers.length > 0 ? makers : loaders)].join(' or ') || undefined;
}

/** The files that a module's loaders read besides its own. */
export function readsOf(
  own: string | undefined,
  readings: Readings | undefined,
  dependencies: () => string[],
  tool: string,
  isStyle: boolean,
): Read[] {
  const { served = [], declared = [], touched = [], wired = [] } = readings ?? {};
  const wasServed = new Set(served.map(({ file }) => file));
  const opened = declared.filter(
    // Less declares the path that it asked for, whichever file it got.
    ([file, declarer]) => !wasServed.has(file) && !(wired.includes(declarer) && touched.includes(file)),
  );
  const named = new Set([own, ...wasServed, ...touched, ...declared.map(([file]) => file)]);
  // What extracted CSS was made from, which went through our loaders as modules of their own.
  const borrowed = isStyle ? dependencies().filter((file) => !named.has(file)) : [];

  const isSource = (file: string): boolean =>
    !TOOL_CONFIG.test(path.basename(file)) && path.extname(file) !== '';
  const isScannable = (file: string): boolean =>
    ['js', 'html'].includes(languageOf(file)) && !file.endsWith('.svg');
  const others = [...opened.map(([file]) => file), ...borrowed].filter(isSource);
  // A stylesheet holds its partials and images, unless a tool goes through the sources for class names.
  const includes = isStyle && !others.some(isScannable);
  return [
    ...[...wasServed].map((file) => ({ file, tool, isServed: true, isIncluded: wired.length > 0 })),
    ...opened.map(([file, declarer]) => ({
      file,
      tool: COURIER.test(declarer) ? tool : declarer,
      isServed: declarer === 'mini-css-extract-plugin',
      isIncluded: includes && isSource(file),
    })),
    ...borrowed.filter(isSource).map((file) => ({ file, tool, isServed: true, isIncluded: includes })),
  ];
}
