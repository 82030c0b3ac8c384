// An earlier build may lie in a folder of any name. Nothing says that it is one, but it gives itself away by holding
// strings that the variant's own sources have lost.
import { VariantError } from '../../shared/errors';
import { lazy } from '../../shared/libraries';
import { languageOf } from '../../shared/text/languageOf';
import { isTextFile } from '../view/isTextFile';
import { looksCompiled } from './earlierBuilds';
import type { TreePlan } from './plan';
import { warningIn, type Problem } from './problems';
import type { TreeSources } from './sources';

const STRING = /(?<=["'`>])[^"'`<>\\\r\n]{6,200}(?=["'`<\\])/g;
/** A single word in lower case, or a piece of code between two strings, is in any bundle. */
const isDistinctive = (text: string): boolean =>
  /[A-Z][\w-]{4}|\w{3}[ /.]\w{3}/.test(text) && !/[(){};=]/.test(text);

export function findExcludedInBuilds({ files }: TreePlan, sources: TreeSources): Problem[] {
  const texts = [...files.values()].flatMap(({ record: { file }, content }) =>
    file && content && 'content' in content ? { file, text: Buffer.from(content.content).toString() } : [],
  );
  const compiled = new Set(texts.filter(({ file, text }) => looksCompiled(file, text)));
  const excluded = lazy(() => {
    const kept = new Set(texts.flatMap((one) => (compiled.has(one) ? [] : stringsIn(one.text))));
    const passed = new Set([...compiled].map(({ file }) => file));
    return new Set(
      writtenTexts(sources, passed)
        .flatMap(stringsIn)
        .filter((text) => !kept.has(text)),
    );
  });
  return [...compiled].flatMap(({ file, text }) => {
    const found = stringsIn(text).find((one) => excluded().has(one));
    const message = `This file looks like an earlier build, and has ${JSON.stringify(found)}, which this variant's sources do not. Add it to .gitignore, or forbid it.`;
    return found === undefined || sources.view.pipeline.isExcluded(file) ? [] : warningIn(file, message);
  });
}

const stringsIn = (text: string): string[] => (text.match(STRING) ?? []).filter(isDistinctive);

/** The code of all variants, as it is written. */
function writtenTexts({ project, view }: TreeSources, passed: Set<string>): string[] {
  const files = new Set(project.allFiles());
  return [...files].flatMap((file) => {
    if (passed.has(file) || languageOf(file) === 'none' || !isTextFile(file)) return [];
    try {
      const text = view.disk.read(file).toString();
      return looksCompiled(file, text) ? [] : text;
    } catch (error) {
      if (error instanceof VariantError) return [];
      throw error;
    }
  });
}
