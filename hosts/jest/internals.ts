// All that is relied on beyond the documented interfaces of Jest and ts-jest. Each says what happens where it is missing.
import type { TransformOptions } from '@jest/transform';
import { getOrCreate } from '../../shared/objects';
import type { Transformer, TransformerOptions } from './types';

/** Also what is derived from it, as Angular's is. Missing: ts-jest takes the types of imported files as they are written. */
export const isTsJest = (transformer: Transformer): boolean => '_createConfigSet' in transformer;

/**
 * Jest keeps transformed files in memory by their own time stamp, and forgets them when the project's config differs.
 * A transformer's options are part of that config. Missing: `--watch` overlooks an edit of a replacement.
 */
export const forgetFilesUnlessSame = (options: TransformerOptions, stamp: unknown): void =>
  void Object.assign(options, { stamp });

type Options = Pick<TransformOptions, 'config' | 'configString'>;

/** These differ between variants, and change no transformer's result. */
const OURS = [
  'resolver',
  'dependencyExtractor',
  'setupFiles',
  'testPathIgnorePatterns',
  'coveragePathIgnorePatterns',
];

const known = new WeakMap<object, Options>();

/**
 * The project's config with the user's own `transform`, where a transformer may look for its options. Cache keys are made
 * of `configString`, so variants share the results for the files in which they agree. Missing: they share none.
 */
export const optionsForInner = (given: Options['config']): Options =>
  getOrCreate(known, given, () => {
    const transform = given.transform.flatMap(([pattern, , options]): typeof given.transform => {
      const { inner } = options as TransformerOptions;
      return inner ? [[pattern, inner.file, { ...inner.options }]] : [];
    });
    const config = { ...given, transform };
    const configString = JSON.stringify(Object.entries(config).filter(([key]) => !OURS.includes(key)));
    return { config, configString };
  });
