import { Audit } from '../../variants/audit';
import { type BuildResult, type OutputFile } from '../../variants/audit/buildResult';
import { asErrors, type Diagnostic } from '../../variants/build/diagnostics';
import { findForbiddenText } from '../../variants/audit/findForbidden';
import { Inventory } from '../../variants/audit/inventory';
import { Sources } from '../../variants/audit/sources';
import type { View } from '../../variants/view';

/**
 * `opaque` files hold code of Next.js or of packages whose sources are not known. Any word of a dropped block may stand
 * there by right, so they are searched only for `forbid.text`.
 */
export function judge(view: View, build: BuildResult, opaque: OutputFile[]): Diagnostic[] {
  const inventory = new Inventory(build, new Sources(view));
  return [
    ...new Audit(view).check(build, view),
    ...asErrors(
      'forbidden-text',
      opaque.flatMap((file) => findForbiddenText(file, inventory)),
    ),
  ];
}
