import { VariantError } from '../../shared/errors';
import { leadsNowhere } from '../../shared/files/globs';
import type { View } from '../view';
import type { BuiltModule, OutputFile } from './buildResult';
import { findText } from './findText';
import type { Inventory } from './inventory';

const IMPORTED = 'Put its import behind a directive, or swap the file.';

/** By file: the forbidden ones that the host itself knows to be in the output. */
export function findForbiddenFiles(inventory: Inventory): Map<string, VariantError> {
  const { build, sources } = inventory;
  const { view } = sources;
  const errors = new Map<string, VariantError>();
  const judge = (file: string | false | undefined, explain: () => string[], remedy = IMPORTED): void => {
    if (!file || errors.has(file) || !view.pipeline.isForbidden(file)) return;
    const lines = [`is in the output, but variant "${view.name}" forbids it.`, ...explain(), remedy];
    errors.set(file, new VariantError(lines.join('\n  ')).inFile(view.nameOf(file)));
  };
  if (!view.pipeline.mayForbid) return errors;

  for (const module of build.modules.filter(({ isShipped }) => isShipped)) {
    const explain = (): string[] => module.explain?.() ?? [];
    judge(inventory.contentOf(module), explain);
    for (const { file, tool, isServed, isIncluded } of module.reads ?? []) {
      if (isIncluded)
        judge(isServed ? sources.contentOf(file) : file, () => [...explain(), `Read by: ${tool}`]);
    }
  }
  for (const file of build.output) {
    const remedy = file.tool ? `Have ${file.tool} leave it out in this variant.` : IMPORTED;
    judge(originOf(file, inventory), () => [`Emitted as: ${file.name}`], remedy);
  }
  return errors;
}

/** A copied or emitted file keeps the name of the original, also when it holds what stands in for that. */
export function originOf(file: OutputFile, inventory: Inventory): string | false | undefined {
  const { source } = file;
  if (source === undefined) return undefined;
  const { sources } = inventory;
  const standIn = inventory.modules.has(source) ? source : sources.standInOf(source);
  if (standIn === source) return source;
  const isAsWritten = sources.bytesOf(source)?.equals(file.content());
  const isSame = standIn && sources.bytesOf(standIn)?.equals(file.content());
  return isAsWritten && !isSame ? source : standIn;
}

export function findForbiddenText(file: OutputFile, inventory: Inventory): VariantError[] {
  const { view } = inventory.sources;
  const texts = view.variant.forbid?.text ?? [];
  if (texts.length === 0) return [];
  return findText(file.content(), file.name, texts).map((text) => {
    const holds = (module: BuiltModule): boolean =>
      [
        module.content(),
        inventory.sources.bytesOf(inventory.contentOf(module) ?? '') &&
          inventory.sources.keptContentOf(module.file!),
      ].some((form) => form && findText(Buffer.from(form), '', [text]).length > 0);
    const suspects = file.modules?.() ?? inventory.build.modules.filter(({ isShipped }) => isShipped);
    const holders = file.source
      ? [file.source]
      : suspects.filter(holds).flatMap((one) => inventory.contentOf(one) ?? []);
    const names = [...new Set(holders.map((holder) => view.nameOf(holder)))].sort();
    const origin =
      names.length > 0
        ? `It comes from ${names.join(', ')}.`
        : 'No module holds it as written: look at define, plugins and joined strings.';
    const reason = `holds ${JSON.stringify(text)}, which variant "${view.name}" forbids. ${origin}`;
    return new VariantError(`${reason} Put it behind a directive, or replace the file.`).inFile(file.name);
  });
}

export const findIdlePatterns = ({ variant, root }: View): string[] =>
  (variant.forbid?.files ?? [])
    .filter((pattern) => leadsNowhere(pattern, root))
    .map((pattern) => `forbid.files: ${String(pattern)} matches no file. Correct it, or remove it.`);
