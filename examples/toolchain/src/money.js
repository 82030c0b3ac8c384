export const formatPrice = (amount) => `$${amount}`;
