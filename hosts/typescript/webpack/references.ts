// With `projectReferences`, ts-loader builds other projects from the disk, and keeps the results there for all variants.
import { VariantError } from '../../../shared/errors';
import { getOrCreate } from '../../../shared/objects';
import { readProject, type Project, type TypeScript } from '../compiler/compilerApi';
import { allReferenced } from '../compiler/references';
import type { TsFileSystem } from '../compiler/fileSystem';

const REMEDY = 'Set `projectReferences: false`, so that it compiles their sources as it does the rest.';

/** By tsconfig. ts-loader then has one program for all compilers of a process, which is the first one's. */
const firstVariants = new Map<string, { name: string; key: string }>();

/** An error if the result would not be this variant's. */
export function checkReferences(
  ts: TypeScript,
  tsconfig: string,
  fileSystem: TsFileSystem,
  checksTypes: boolean,
): VariantError | undefined {
  const open = (file: string): Project | undefined => readProject(ts, file);
  const referenced = allReferenced(open(tsconfig)?.references ?? [], open);
  if (referenced.length === 0) return undefined;

  const { view } = fileSystem;
  const files = referenced.flatMap(({ fileNames }) => fileNames.map((name) => view.absolute(name)));
  const changed = files.find((file) => differs(file, fileSystem));
  if (changed) {
    const reason = `Variant "${view.name}" changes this file, but ts-loader builds referenced projects as they are written.`;
    return new VariantError(`${reason} ${REMEDY}`).inFile(view.nameOf(changed));
  }
  const first =
    checksTypes && getOrCreate(firstVariants, tsconfig, () => ({ name: view.name, key: view.key }));
  if (!first || first.key === view.key) return undefined;
  const reason = `ts-loader would compile variant "${view.name}" with the types of "${first.name}", as it has project references.`;
  return new VariantError(`${reason} ${REMEDY} Or build each variant in a process of its own.`);
}

function differs(file: string, fileSystem: TsFileSystem): boolean {
  const notes = fileSystem.read(file)?.record.notes ?? [];
  return fileSystem.topOf(file) !== file || notes.some((note) => note.kind !== 'branch' || !note.taken);
}
