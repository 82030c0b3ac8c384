// It covers src/money.test.js, as money.js covers src/money.js.
import { expect, test } from 'vitest';
import { formatPrice } from './money.js';

test('prices are in euros', () => expect(formatPrice(5)).toBe('5 EUR'));
