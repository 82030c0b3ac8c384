// Shows webpack's parser the values of an inlined config, so that it never follows an import in a dead branch.
import type { Compilation, javascript } from 'webpack';
import { dependOnValue } from '../../shared/bundler/internals/buildInfo';
import { declareValue } from '../../shared/bundler/internals/compilation';
import { digestOf } from '../../shared/files/fingerprint';
import type { Path } from './dependencies';
import { primitiveLiteralAt } from './literals';
import { PLUGIN_NAME } from './schema';

export type NormalModuleFactory = Compilation['params']['normalModuleFactory'];
type Parser = javascript.JavascriptParser;
type Expression = Parameters<Parser['evaluateExpression']>[0];
type TagData = Parameters<Parser['tagVariable']>[2];

interface SyntaxNode {
  type: string;
  name?: string;
  value?: unknown;
  computed?: boolean;
  object?: SyntaxNode;
  property?: SyntaxNode;
  range?: [number, number];
}

const JAVASCRIPT_TYPES = ['javascript/auto', 'javascript/esm'];

/** Without `values` it only marks the importers, so that a cache rebuilds them once there are some. */
export function evaluateImports(
  compilation: Compilation,
  factory: NormalModuleFactory,
  request: string,
  values: object | undefined,
): void {
  const cacheKey = `${PLUGIN_NAME} ${request}`;
  const version = values ? digestOf(JSON.stringify(values)) : 'not inlined';
  declareValue(compilation, cacheKey, version);
  const tag = Symbol(request);

  function tapParser(parser: Parser): void {
    parser.hooks.importSpecifier.tap({ name: PLUGIN_NAME, stage: -100 }, (_, source, imported, local) => {
      if (source !== request) return;
      dependOnValue(parser.state.module, cacheKey, version);
      if (values) parser.tagVariable(local, tag, (imported === null ? [] : [imported]) as unknown as TagData);
    });
    if (!values) return;

    for (const type of ['Identifier', 'MemberExpression']) {
      parser.hooks.evaluate.for(type).tap({ name: PLUGIN_NAME, stage: -100 }, (expression: Expression) => {
        const node = expression as SyntaxNode;
        const path = exportPathOf(
          node,
          (name) => parser.getTagData(name, tag) as unknown as Path | undefined,
        );
        const literal = path && primitiveLiteralAt(values, path[0] === 'default' ? path.slice(1) : path);
        return literal === undefined ? undefined : parser.evaluate(literal).setRange(node.range!);
      });
    }
  }

  for (const type of JAVASCRIPT_TYPES) {
    factory.hooks.parser.for(type).tap(PLUGIN_NAME, (parser) => tapParser(parser as Parser));
  }
}

function exportPathOf(
  node: SyntaxNode,
  pathOfVariable: (name: string) => Path | undefined,
): Path | undefined {
  if (node.type === 'Identifier') return pathOfVariable(node.name!);
  if (node.type !== 'MemberExpression') return undefined;
  const base = exportPathOf(node.object!, pathOfVariable);
  if (!base) return undefined;
  const { type, name, value } = node.property!;
  if (node.computed) return type === 'Literal' ? [...base, String(value)] : undefined;
  return type === 'Identifier' ? [...base, name!] : undefined;
}
