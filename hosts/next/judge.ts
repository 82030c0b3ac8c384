import { Audit, type BuildResult, type Diagnostic, type OutputFile, type View } from '../../variants';

export function judge(view: View, build: BuildResult, others: OutputFile[]): Diagnostic[] {
  return new Audit(view).check({ ...build, output: [...build.output, ...others] }, view);
}
