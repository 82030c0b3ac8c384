import { VariantError } from '../../shared/errors';
import { flatDefinitionsOf, writeGenerated, type View } from '../../variants';

const DEFINE = `function define(names, value) {
  const last = names.pop();
  const owner = names.reduce((object, name) => (object[name] ??= {}), globalThis);
  Object.defineProperty(owner, last, { value, configurable: true, enumerable: true, writable: true });
}
`;

/** The setup files that make `define` globals, so that it also reaches the packages that Jest does not transform. */
export function writeGlobals({ variant, root }: View): string[] {
  const definitions = flatDefinitionsOf(variant);
  const calls = Object.keys(variant.define ?? {}).map((name) => {
    if (!/^(?:typeof |import\.meta\b)/.test(name))
      return `define(${JSON.stringify(name.split('.'))}, ${definitions[name]});\n`;
    throw new VariantError(
      `Variant "${variant.name}" has "${name}" in define, which Jest cannot honour: it is no global. Use a plain name, or test a variant without it.`,
    );
  });
  return calls.length === 0 ? [] : [writeGenerated(root, '.cjs', DEFINE + calls.join(''))];
}
