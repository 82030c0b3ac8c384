/// #if PRO
import { withDiscount } from './pro/discount.js';
/// #endif

const SEAT_PRICE = 5;

export function total(seats) {
  let price = seats * SEAT_PRICE;
  /// #if PRO
  price = withDiscount(price, seats);
  /// #endif
  return price;
}
