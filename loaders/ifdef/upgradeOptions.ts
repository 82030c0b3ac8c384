import { VariantError } from '../../shared/errors';
import { isRecord, toList } from '../../shared/objects';
import type { Setup } from '../../shared/steps/step';
import { invalidOptions } from '../../shared/options/validateOptions';
import { withAnySpacing } from './commentStyles';

/** What only ifdef-loader's form of options can ask for. */
export interface OlderSettings {
  verbose?: boolean;
  fillWithSlashes?: boolean;
  /** Unlike `uncomment`, it is a pattern and applies inside conditional blocks only. */
  uncommentPattern?: RegExp;
}

const isGlob = (value: unknown): boolean =>
  toList(value).some((item) => item instanceof RegExp || (typeof item === 'string' && /[*/]/.test(item)));

const LOOKS_LIKE_OPTION: Record<string, (value: unknown) => boolean> = {
  variables: () => true,
  knownValues: isRecord,
  onUndefined: () => true,
  uncomment: (value) => typeof value === 'string',
  comments: Array.isArray,
  blocks: Array.isArray,
  lines: isRecord,
  include: isGlob,
  exclude: isGlob,
};

export function upgradeOptions(options: unknown, setup: Setup): { options: unknown; extras: OlderSettings } {
  if (!isRecord(options) || isRecord(options.variables)) return { options, extras: {} };
  const {
    'ifdef-verbose': verbose,
    'ifdef-triple-slash': tripleSlash,
    'ifdef-fill-with-blanks': fillWithBlanks,
    'ifdef-uncomment-prefix': prefix,
    ...variables
  } = options;

  for (const [name, looksLikeOption] of Object.entries(LOOKS_LIKE_OPTION)) {
    if (!(name in variables) || !looksLikeOption(variables[name])) continue;
    setup.warn(
      new VariantError(
        `ifdef reads ${name} as a variable, since its options have no variables object. ` +
          'To use it as an option, put your variables in variables: { … }.',
      ),
    );
  }
  return {
    options: { variables, comments: tripleSlash === undefined ? undefined : [tripleSlash ? '///' : '//'] },
    extras: {
      verbose: Boolean(verbose),
      fillWithSlashes: fillWithBlanks === false,
      uncommentPattern: prefix === undefined || prefix === null ? undefined : compilePrefix(prefix),
    },
  };
}

function compilePrefix(prefix: unknown): RegExp {
  try {
    if (typeof prefix === 'string') return new RegExp(`^[^\\S\\r\\n]*${withAnySpacing(prefix)}`, 'gm');
  } catch {
    // Reported below.
  }
  throw invalidOptions(
    'ifdef',
    'ifdef-uncomment-prefix should be a string that is a valid regular expression.',
  );
}
