// What a tool loads as TypeScript.
import { openInChecker } from './checkerProcess';
import { takeOffer } from './handover';

delete require.cache[__filename];

export = takeOffer() ?? openInChecker();
