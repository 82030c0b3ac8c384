export const storage = 'Kept in this browser';
