import { getOrCreate } from '../../shared/objects';
import type { TransformOptions, Wrapping } from './types';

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
 * of `configString`, so variants share the results for the files in which they agree.
 */
export const optionsForInner = (given: Options['config']): Options =>
  getOrCreate(known, given, () => {
    const transform = given.transform.flatMap(([pattern, , options]): typeof given.transform => {
      const { inner } = options as Wrapping;
      return inner ? [[pattern, inner.file, inner.options]] : [];
    });
    const config = { ...given, transform };
    const configString = JSON.stringify(Object.entries(config).filter(([key]) => !OURS.includes(key)));
    return { config, configString };
  });
