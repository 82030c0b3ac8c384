// What a tool loads as TypeScript.
import { openInChecker } from './checkerProcess';
import { takePendingCompiler } from './compilerPath';

delete require.cache[__filename];

export = takePendingCompiler() ?? openInChecker();
