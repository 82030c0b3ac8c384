import { expect, test } from 'vitest';
import { total } from './checkout.js';

/// #if PRO
test('ten seats are discounted', () => expect(total(10)).toBe(40));
/// #else
test('ten seats have the full price', () => expect(total(10)).toBe(50));
/// #endif
