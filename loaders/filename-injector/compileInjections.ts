import path from 'node:path';
import { VariantError } from '../../shared/errors';
import type { Job } from '../../shared/steps/job';
import { relativePath } from '../../shared/files/paths';
import type { Setup } from '../../shared/steps/step';
import { expandTemplate, findTemplateTypos } from '../../shared/files/template';
import { invalidOptions } from '../../shared/options/validateOptions';
import { createWordFinder, type WordMatch } from '../../shared/text/words';
import type { FilenameInjectorOptions, Injection } from './schema';

export interface CompiledInjection extends Pick<Injection, 'escape'> {
  name: string;
  mode: 'declare' | 'replace';
  findMentions(text: string): WordMatch[];
  /** Whether the value can differ from one line to the next. */
  usesLine: boolean;
  valuesFor(job: Job, content: Buffer | string): (line?: number) => string;
}

const RESERVED = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum eval export extends
  false finally for function if implements import in instanceof interface let new null package private protected
  public return static super switch this throw true try typeof var void while with yield`.split(/\s+/),
);

const isIdentifier = (name: string): boolean =>
  !RESERVED.has(name) &&
  (/^[a-z_$][\w$]*$/i.test(name) || /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(name));

const invalid = (details: string): VariantError => invalidOptions('filename-injector', details);

export function compileInjections(options: FilenameInjectorOptions, setup: Setup): CompiledInjection[] {
  const injections = (options.multiple ?? [{}]).map((injection) =>
    compile({ ...options, ...injection }, setup),
  );
  const names = injections.map(({ name }) => name);
  const repeated = names.find((name, index) => names.indexOf(name) !== index);
  if (repeated) throw invalid(`multiple has the name ${repeated} twice. Give each entry its own name.`);
  return injections;
}

function compile(injection: Injection, setup: Setup): CompiledInjection {
  const { name = '__filename', template = '[file]', mode = 'declare', escape, context = '.' } = injection;
  const root = path.resolve(setup.root, context);
  const usesLine = typeof template === 'function' || /\[line\]/i.test(template);
  if (mode === 'declare' && !isIdentifier(name)) {
    throw invalid(
      `name "${name}" cannot be declared as a variable. Choose an identifier, or use mode: 'replace'.`,
    );
  }
  if (typeof template === 'string') {
    if (mode === 'declare' && usesLine) throw invalid("[line] in template needs mode: 'replace'.");
    for (const typo of findTemplateTypos(template)) setup.warn(typo);
  }

  const valuesFor: CompiledInjection['valuesFor'] = (job, content) => {
    const { file, query } = job;
    if (typeof template === 'string') {
      const parts = template
        .split(/\[line\]/i)
        .map((part) => expandTemplate(part, { file, root, query, content }));
      return (line) => parts.join(String(line));
    }
    job.dependsOn('outside');
    return (line) => {
      const value: unknown = template(file, { context: root, file: relativePath(root, file), query, line });
      if (typeof value === 'string') return value;
      throw new VariantError(`The template function for ${name} must return a string, not ${typeof value}.`);
    };
  };
  return { name, mode, escape, usesLine, valuesFor, findMentions: createWordFinder([name]) };
}
