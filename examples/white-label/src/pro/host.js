export const host = 'sync.example.com';
