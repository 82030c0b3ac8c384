import path from 'node:path';

export const SCRIPT_ENDINGS = ['.ts', '.tsx', '.js', '.jsx', '.mts', '.mjs', '.cts', '.cjs'];

const MODULE_ENDINGS = [...SCRIPT_ENDINGS, '.json', '.vue', '.d.ts'];
const STYLE_ENDINGS = ['.scss', '.sass', '.css', '.less', '.styl'];

/** The file that an absolute import path means under the usual resolve options, as the command has no webpack config. */
export function findFile(
  target: string,
  isStyle: boolean,
  exists: (file: string) => boolean,
): string | undefined {
  if (exists(target)) return target;
  const index = path.join(target, 'index');
  const asPartial = (file: string): string => path.join(path.dirname(file), `_${path.basename(file)}`);
  const stems = isStyle ? [asPartial(target), target, asPartial(index), index] : [target, index];
  for (const stem of stems) {
    const ending = (isStyle ? STYLE_ENDINGS : MODULE_ENDINGS).find((candidate) => exists(stem + candidate));
    if (ending) return stem + ending;
  }
  // TypeScript imports `a.ts` as `a.js`.
  const asTypeScript = target.replace(/\.([cm]?)js(x?)$/, '.$1ts$2');
  return (isStyle ? [asPartial(target)] : [asTypeScript, `${asTypeScript}x`]).find(exists);
}
