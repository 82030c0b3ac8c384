import words from './locales/en.json';
/// #if edition === 'pro'
import { syncStatus } from './pro/sync.js';
/// #endif
import { storage } from './storage.js';

const lines = [words.welcome, words.empty, storage];
/// #if edition === 'pro'
lines.push(syncStatus);
/// #endif
document.body.innerText = lines.join('\n');
