import { host as shared } from './host.js';

export const host = `acme.${shared}`;
