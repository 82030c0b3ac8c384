/**
 * From the command line, typescript-eslint makes one program from the disk, and would lint that in place of our texts.
 * This turns that off until the returned function is called. Files without directives keep the quicker way.
 */
export function suspendSingleRun(): () => void {
  const before = process.env.TSESTREE_SINGLE_RUN;
  process.env.TSESTREE_SINGLE_RUN = 'false';
  return () => {
    if (before === undefined) delete process.env.TSESTREE_SINGLE_RUN;
    else process.env.TSESTREE_SINGLE_RUN = before;
  };
}
