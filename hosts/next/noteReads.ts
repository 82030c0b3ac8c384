// Node preloads this into the processes in which Next.js renders pages, so that the audit knows what they read.
import { listenToFs } from '../../variants';
import { addToJournal } from './journal';

/** These read every source, and render nothing. */
const CHECKER = /node_modules[\\/](?:typescript|eslint)[\\/]/;
const NO_SOURCE = /[\\/](?:node_modules|\.next)[\\/]/;

const seen = new Set<string>();

listenToFs({
  onRead(file) {
    if (seen.has(file) || NO_SOURCE.test(file) || CHECKER.test(new Error().stack ?? '')) return;
    seen.add(file);
    addToJournal({ read: file });
  },
  onWrite() {},
});
