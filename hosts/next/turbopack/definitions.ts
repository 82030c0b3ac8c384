// Next.js's `compiler.define` takes only strings, numbers and booleans. The loader puts in the other values.
import { babelParser } from '../../../shared/libraries';
import type { Edit } from '../../../shared/text/edits';
import { walkScript } from '../../../shared/text/parseScript';
import { createWordFinder } from '../../../shared/text/words';
import { flatDefinitionsOf, replaceGlobals, type Node, type Variant } from '../../../variants';

export interface Definitions {
  simple: Record<string, string | number | boolean>;
  /** As code. */
  composite: Map<string, string>;
}

const TYPE_KEYS = [
  'typeAnnotation',
  'returnType',
  'typeParameters',
  'typeArguments',
  'superTypeParameters',
  'implements',
];
const ONLY_TYPES =
  /^TS(?:InterfaceDeclaration|TypeAliasDeclaration|DeclareFunction|DeclareMethod|IndexSignature)$/;

const isSimple = (value: unknown): value is string | number | boolean =>
  typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value);

export function splitDefinitions(variant: Variant): Definitions {
  const entries = Object.entries(variant.define ?? {});
  const define = Object.fromEntries(entries.filter(([, value]) => !isSimple(value)));
  return {
    simple: Object.fromEntries(entries.flatMap(([name, value]) => (isSimple(value) ? [[name, value]] : []))),
    composite: new Map(Object.entries(flatDefinitionsOf({ ...variant, define }))),
  };
}

export function editsForDefinitions(code: string, file: string, variant: Variant): Edit[] {
  const { composite } = splitDefinitions(variant);
  const names = [...composite.keys()].map((name) => name.split('.')[0]!.replace(/^typeof /, ''));
  if (names.length === 0 || createWordFinder(names)(code).length === 0) return [];
  const program = parseWithoutTypes(code, file);
  return program ? replaceGlobals(program, composite) : [];
}

/** Undefined for a mistake in the script, which Turbopack reports. */
function parseWithoutTypes(code: string, file: string): Node | undefined {
  let program: Node;
  try {
    program = babelParser().parse(code, {
      sourceType: 'unambiguous',
      errorRecovery: true,
      attachComment: false,
      plugins: [
        ['estree', { classFeatures: true }],
        'decorators-legacy',
        ...(/\.[cm]?tsx?$/.test(file) ? (['typescript'] as const) : []),
        ...(/\.[cm]?ts$/.test(file) ? [] : (['jsx'] as const)),
      ],
    }).program as unknown as Node;
  } catch {
    return undefined;
  }
  // `declare const QUOTA` declares no local, and `typeof QUOTA` in a type reads no value.
  walkScript(program, (node: Node & { declare?: boolean }) => {
    const isType = node.declare === true || ONLY_TYPES.test(node.type);
    for (const key of isType ? Object.keys(node).filter((key) => key !== 'type') : TYPE_KEYS)
      Reflect.deleteProperty(node, key);
  });
  return program;
}
