// The free variant forbids this folder, so it does not run this test.
import { expect, test } from 'vitest';
import { withDiscount } from './discount.js';

test('nine seats get no discount', () => expect(withDiscount(45, 9)).toBe(45));
