import type { Compilation } from 'webpack';
import { notesOf } from '../../shared/bundler/cache/record';
import type { Note } from '../../shared/steps/job';
import type { NotesByFile } from '../../variants/report';
import type { View } from '../../variants/view';
import { fileOf } from '../../plugins/modules';
import { readingsOf } from '../webpack-rspack/serve/readings';

/** What the variant's loaders did to each file of a compilation, whether or not it came from a cache. */
export function collectNotes(compilation: Compilation, view: View): NotesByFile {
  const notes: NotesByFile = new Map();
  const unknown = new Set<string>();
  for (const module of compilation.modules) {
    const file = fileOf(module);
    if (!file) continue;
    const own = notesOf(module);
    if (own) notes.set(file, own);
    else if (view.pipeline.usesFor(file).length > 0) unknown.add(file);
    for (const served of readingsOf(module)?.served ?? []) notes.set(served.file, served.notes);
  }
  for (const file of unknown) if (!notes.has(file)) notes.set(file, notesByRunning(file, view));
  return notes;
}

/** For a file whose loaders ran in another thread, from where no notes come back. */
function notesByRunning(file: string, view: View): Note[] {
  const notes: Note[] = [];
  try {
    view.run(file, { job: { note: (note) => notes.push(note), warn: () => {} } });
  } catch {
    // The build of the module has reported it.
  }
  return notes;
}
