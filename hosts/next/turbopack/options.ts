import type { VariantRef } from '../../../variants/build/variantRef';
import type { AliasTable } from './aliases';

export interface LoaderOptions {
  ref: VariantRef;
  configFiles: string[];
  aliases: AliasTable;
}
