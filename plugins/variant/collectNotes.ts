import fs from 'node:fs/promises';
import type { Compilation } from 'webpack';
import { notesOf } from '../../shared/cache';
import { createJob, type Note } from '../../shared/job';
import { fileOf } from './modules';
import type { Pipeline } from './pipeline';
import { partialsOf } from './sass';

/** By absolute path. */
export type NotesByFile = Map<string, Note[]>;

/** What the variant's loaders did to each file of a compilation, whether or not it came from a cache. */
export async function collectNotes(compilation: Compilation, pipeline: Pipeline): Promise<NotesByFile> {
  const notes: NotesByFile = new Map();
  const unknown = new Set<string>();
  for (const module of compilation.modules) {
    const file = fileOf(module);
    if (!file) continue;
    const own = notesOf(module);
    if (own) notes.set(file, own);
    else if (pipeline.usesFor(file).length > 0) unknown.add(file);
    for (const partial of partialsOf(module)?.partials ?? []) notes.set(partial.file, partial.notes);
  }
  for (const file of unknown) if (!notes.has(file)) notes.set(file, await notesByRunning(file, pipeline));
  return notes;
}

/** For a file whose loaders ran in another thread, from where no notes come back. */
async function notesByRunning(file: string, pipeline: Pipeline): Promise<Note[]> {
  const notes: Note[] = [];
  const job = createJob(file, pipeline.root, { note: (note) => notes.push(note), warn: () => {} });
  try {
    await pipeline.run({ content: await fs.readFile(file), origin: file }, job);
  } catch {
    // The build of the module has reported it.
  }
  return notes;
}
