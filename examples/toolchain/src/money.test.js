import { expect, test } from 'vitest';
import { formatPrice } from './money.js';

test('prices are in dollars', () => expect(formatPrice(5)).toBe('$5'));
