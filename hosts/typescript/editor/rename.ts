import type TS from 'typescript';
import type { TypeScript } from '../compiler/compilerApi';
import type { Lens } from './lens';
import { declaredNames } from './syntax';
import type { Workspace } from './workspace';

type Find = (lens: Lens, place: Place, inText: boolean) => readonly TS.RenameLocation[];

interface Place {
  fileName: string;
  textSpan: { start: number };
}

const keyOf = ({ fileName, textSpan }: Place): string => `${textSpan.start} ${fileName}`;
const affixesOf = ({ prefixText, suffixText }: TS.RenameLocation): string => `${prefixText} ${suffixText}`;

/**
 * Renames in one variant, and asks every other about the places found that it has too, until no more turn up. So a
 * use in shared code leads to the declarations in all branches and layers.
 */
export function findRenameLocations(
  workspace: Workspace,
  fileName: string,
  position: number,
  inStrings: boolean,
  inComments: boolean,
  preferences?: TS.UserPreferences | boolean,
): readonly TS.RenameLocation[] | undefined {
  const { variants, written } = workspace;
  const find: Find = ({ service }, place, inText) =>
    service.findRenameLocations(
      place.fileName,
      place.textSpan.start,
      inText && inStrings,
      inText && inComments,
      preferences as TS.UserPreferences,
    ) ?? [];
  const origin = { fileName, textSpan: { start: position } };
  const first = workspace.lensAt(fileName, position);
  const found = new Map(find(first, origin, false).map((location) => [keyOf(location), location]));
  if (found.size === 0) return undefined;
  const asked = new Map<Lens, Set<string>>([...variants, written].map((lens) => [lens, new Set()]));
  asked.set(first, new Set(found.keys()));

  // `import { a }` can be renamed as the export or as the local name. Only one of the two is this rename.
  const agrees = (locations: readonly TS.RenameLocation[]): boolean =>
    locations.every((location) => affixesOf(found.get(keyOf(location)) ?? location) === affixesOf(location));

  function ask(lens: Lens, place: Place): readonly TS.RenameLocation[] {
    const { service } = lens;
    const from = (start: Place): readonly TS.RenameLocation[] =>
      service.getRenameInfo(start.fileName, start.textSpan.start, {}).canRename
        ? find(lens, start, false)
        : [];
    if (asked.get(lens)!.has(keyOf(place))) return [];
    const direct = from(place);
    const answer = agrees(direct)
      ? direct
      : (service.getDefinitionAtPosition(place.fileName, place.textSpan.start) ?? [])
          .map(from)
          .filter((locations) => agrees(locations) && locations.some((one) => keyOf(one) === keyOf(place)))
          .flat();
    for (const location of [place, ...answer]) asked.get(lens)!.add(keyOf(location));
    return answer;
  }

  const lensesAt = ({ fileName: name, textSpan }: Place): Lens[] =>
    variants.filter((variant) => workspace.isLive(variant, name, textSpan.start));
  for (const location of found.values()) {
    const more = [location, ...twinsOf(workspace, location)].flatMap((place) => [
      ...lensesAt(place).flatMap((lens) => ask(lens, place)),
      // Only the text as written has the branches that no variant takes.
      ...(written.has(place.fileName) ? ask(written, place) : []).filter((one) => lensesAt(one).length === 0),
    ]);
    for (const one of more) if (!found.has(keyOf(one))) found.set(keyOf(one), one);
  }

  // A key of merged JSON would have to change in each layer.
  if ([...found.values()].some((location) => workspace.isMerged(location.fileName))) return undefined;
  if ((!inStrings && !inComments) || !written.has(fileName)) return [...found.values()];
  const inCode = new Set([...found.keys(), ...find(written, origin, false).map(keyOf)]);
  const isInDirective = ({ fileName: name, textSpan: { start } }: Place): boolean =>
    workspace.outlineOf(name).directives.some((range) => range.start <= start && start < range.end);
  const inText = find(written, origin, true).filter((one) => !inCode.has(keyOf(one)) && !isInDirective(one));
  return [...found.values(), ...inText];
}

/** Declarations of the same name in the same scope, in other branches. They may have no use in common. */
function twinsOf(workspace: Workspace, { fileName, textSpan }: TS.RenameLocation): Place[] {
  const { ts } = workspace;
  const outline = workspace.outlineOf(fileName);
  const branch = outline.branchesAt(textSpan.start).at(-1);
  if (!branch) return [];
  const names = declaredNames(ts, workspace.documents.syntaxOf(fileName));
  const own = names.find((name) => name.getStart() === textSpan.start);
  if (!own) return [];
  const scopeOf = ({ parent: declaration }: TS.Node): TS.Node | undefined =>
    ts.findAncestor(declaration.parent, (node) => !isPartOfStatement(ts, node));
  const isBeside = (name: TS.Node): boolean =>
    outline
      .branchesAt(name.getStart())
      .some((other) => other !== branch && other.heads[0] === branch.heads[0]);
  return names
    .filter((name) => name.text === own.text && isBeside(name) && scopeOf(name) === scopeOf(own))
    .map((name) => ({ fileName, textSpan: { start: name.getStart() } }));
}

const isPartOfStatement = (ts: TypeScript, node: TS.Node): boolean =>
  ts.isVariableDeclarationList(node) || ts.isVariableStatement(node);
