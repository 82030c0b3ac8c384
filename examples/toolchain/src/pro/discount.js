export const withDiscount = (price, seats) => (seats >= 10 ? price * 0.8 : price);
