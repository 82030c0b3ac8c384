import { inspect } from 'node:util';
import { crypto } from '../libraries';

export const digestOf = (content: Buffer | string): string =>
  crypto().createHash('sha1').update(content).digest('base64');

/** Differs when anything in `value` does, also in a Set, a RegExp or a getter. Functions count by name only. */
export const fingerprintOf = (value: unknown): string =>
  digestOf(
    inspect(value, {
      depth: 20,
      getters: true,
      maxArrayLength: null,
      maxStringLength: null,
      breakLength: Infinity,
      customInspect: false,
    }),
  );
