import type { VariantError } from '../../../shared/errors';
import { toWebpackError } from '../../modules';
import type { Compilation } from './types';

export function addProblems(
  compilation: Compilation,
  errors: VariantError[],
  warnings: VariantError[] = [],
): void {
  const convert = (problem: VariantError): Error => toWebpackError(compilation, problem);
  compilation.errors.push(...errors.map(convert));
  compilation.warnings.push(...warnings.map(convert));
}
