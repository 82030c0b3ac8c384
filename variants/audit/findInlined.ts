// esbuild and Rolldown copy a small constant to where it is used, drop its module, and do not tell of that.
import type { Node, Statement } from '@babel/types';
import { VariantError } from '../../shared/errors';
import { lazy } from '../../shared/libraries';
import { escapeRegExp } from '../../shared/text/escape';
import { languageOf } from '../../shared/text/languageOf';
import { parseScript } from '../../shared/text/parseScript';
import type { BuiltModule } from './build';
import type { Inventory } from './inventory';
import { codeOf } from './marks';
import { textOf } from './unwrap';

const LINK = /\b(?:import|export)\s[\w$\s,]*\{[^{}]*\}\s*from\b/g;

/** Forbidden files that were dropped, though a module in the output uses the name of one of their constants. */
export function findInlined(inventory: Inventory): VariantError[] {
  const { build, sources, modules, reported } = inventory;
  const { view } = sources;
  if (!build.inlinesUntold) return [];
  const isForbidden = (file: string): boolean => view.pipeline.isForbidden(file);
  const permitted = lazy(() =>
    [...modules]
      .flatMap(([file, built]) => (isForbidden(file) ? [] : built))
      .map((module) => ({ module, text: textOf(module.content() ?? '') })),
  );

  return [...modules.keys()]
    .filter((file) => isForbidden(file) && !reported.has(file) && languageOf(file) === 'js')
    .flatMap((file) => {
      for (const name of constantsOf(textOf(sources.liveContentOf(file)), file)) {
        const user = userOf(name, permitted());
        if (!user) continue;
        return new VariantError(
          `Variant "${view.name}" forbids this file, and ${view.nameOf(user.file!)} uses its constant ${name}. ` +
            'Whether the bundler copied the value into the output is unknown. ' +
            'Put that use behind a directive, or move the constant to another file.',
        ).inFile(view.nameOf(file));
      }
      return [];
    });
}

/** Undefined too if one of the modules has a thing of that name itself. */
function userOf(name: string, modules: { module: BuiltModule; text: string }[]): BuiltModule | undefined {
  const word = String.raw`(?<![\w$])${escapeRegExp(name)}(?![\w$])`;
  const [use, declaration] = [word, String.raw`\b(?:const|let|var|enum|function|class)\s+${word}`].map(
    (source) => new RegExp(source),
  );
  const holders = modules
    .filter(({ text }) => text.includes(name))
    .map(({ module, text }) => ({ module, code: codeOf(text, module.file!).replace(LINK, '') }));
  if (holders.some(({ code }) => declaration!.test(code))) return undefined;
  return holders.find(({ module, code }) => module.isShipped && use!.test(code))?.module;
}

function constantsOf(text: string, file: string): string[] {
  let body: Statement[];
  try {
    ({ body } = parseScript(text, file).program);
  } catch {
    // The bundler has read it, so it is in a syntax that only its plugins know.
    return [];
  }
  return body.flatMap((statement) => {
    const declaration = statement.type === 'ExportNamedDeclaration' ? statement.declaration : statement;
    if (declaration?.type === 'TSEnumDeclaration') return declaration.id.name;
    if (declaration?.type !== 'VariableDeclaration') return [];
    return declaration.declarations.flatMap(({ id, init }) =>
      id.type === 'Identifier' && init && isPrimitive(init) && isExported(id.name, statement, body)
        ? id.name
        : [],
    );
  });
}

const isExported = (name: string, declaredIn: Statement, body: Statement[]): boolean =>
  declaredIn.type === 'ExportNamedDeclaration' ||
  body.some(
    (statement) =>
      statement.type === 'ExportNamedDeclaration' &&
      statement.specifiers.some((one) => one.type === 'ExportSpecifier' && one.local.name === name),
  );

const isPrimitive = (node: Node): boolean =>
  node.type === 'UnaryExpression'
    ? isPrimitive(node.argument)
    : node.type === 'TSAsExpression'
      ? isPrimitive(node.expression)
      : node.type.endsWith('Literal');
