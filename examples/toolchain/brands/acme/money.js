export const formatPrice = (amount) => `${amount} EUR`;
