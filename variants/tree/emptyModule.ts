// The module that stands for what one file imports and the variant swaps for nothing.
import path from 'node:path';
import { isStylesheet } from '../../shared/text/languageOf';
import type { Import } from '../imports/findImports';

export interface EmptyModule {
  destination: string;
  content: string;
}

/** `imports` are all of one kind, styles or scripts. The name starts with a dot, so that globs and routers pass it over. */
export function emptyModuleFor(imports: Import[], text: string, importer: string): EmptyModule {
  const beside = (extension: string, content: string): EmptyModule => ({
    destination: path.join(path.dirname(importer), `.${path.basename(importer)}.empty${extension}`),
    content,
  });
  if (imports[0]!.isStyle) return beside(isStylesheet(importer) ? path.extname(importer) : '.css', '');

  const typed =
    /\.([cm]?ts)x?$/.exec(importer)?.[1] ?? (/<script[^>]*\blang=["']?ts/.test(text) ? 'ts' : undefined);
  const isRequire = ({ start }: Import): boolean =>
    /\brequire[\s(]*.$/.test(text.slice(Math.max(0, start - 20), start));
  if (!typed && imports.every(isRequire)) return beside('.cjs', 'module.exports = {};\n');

  // An ES module must have each name that is asked of it.
  const names = [...new Set(imports.flatMap((one) => one.names() ?? []))].filter(
    (name) => name !== 'default',
  );
  const quoted = (name: string): string =>
    /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name) ? name : JSON.stringify(name);
  const lines = [
    ...(names.length === 0
      ? []
      : typed
        ? ['const none: any = undefined;', 'type none = any;']
        : ['const none = undefined;']),
    ...names.map((name) => `export { none as ${quoted(name)} };`),
    typed ? 'export default {} as any;\n' : 'export default {};\n',
  ];
  const hasStatement = imports.some((one) => one.names() !== undefined);
  const extension = typed ?? (hasStatement && !importer.endsWith('.mjs') ? 'js' : 'mjs');
  return beside(`.${extension}`, lines.join('\n'));
}
