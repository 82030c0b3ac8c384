export const storage = 'Kept on this computer';
