import { host } from './host.js';

export const syncStatus = `In sync with ${host}`;
