import type { Node } from 'jsonc-parser';
import type { VariantError } from '../../shared/errors';
import { lazy } from '../../shared/libraries';
import { didYouMean, typoDistance } from '../../shared/options/suggest';
import { close, withoutComments, type Container, type JsonText, type Member } from './jsonText';
import type { Merging } from './schema';

/** A file that has more was not written for this original. */
const MAX_WARNINGS = 20;

const keyOf = (property: Node): string => property.children![0]!.value as string;
const valueOf = (property: Node): Node => property.children![1]!;

/** The text of `lower`, with what `upper` changes. */
export function mergeJson(
  lower: JsonText,
  upper: JsonText,
  { append, newKeys }: Omit<Merging, 'beneath'>,
  warn: (warning: VariantError) => void,
): string {
  const keepsComments = lower.hasComments();
  const tidy = (space: string): string => (keepsComments ? space : withoutComments(space));
  const knownPaths = lazy(() => pathsIn(lower.root));
  let warnings = 0;

  function mergeValue(old: Node, given: Node, path: string[]): string {
    const types = [old.type, given.type];
    if (types.every((type) => type === 'object')) return mergeObjects(old, given, path);
    const name = path.join('.');
    if (types.includes('object') && types.includes('array')) {
      const [here, there] = [given, old].map(({ type }) => (type === 'array' ? 'a list' : 'an object'));
      const reason = `${name || 'The file'} is ${here} here, but ${there} in ${lower.name}, and those do not merge.`;
      throw upper.errorAt(given, `${reason} Make it ${there}, or leave the file out of merge.`);
    }
    if (!types.every((type) => type === 'array')) return copy(given);
    if (append.includes(name)) return appendItems(old, given);
    const typo = append.find((one) => typoDistance(one, name) <= 1 && !knownPaths().has(one));
    if (typo)
      warn(
        upper.errorAt(
          given,
          `This list replaces the one beneath, as append names ${typo}. Did you mean ${name}?`,
        ),
      );
    return copy(given);
  }

  function mergeObjects(old: Node, given: Node, path: string[]): string {
    const changes = new Map(given.children!.map((property) => [keyOf(property), property]));
    const container = lower.open(old);
    const kept = old.children!.flatMap((property, index): Member[] => {
      const [member, change] = [container.members[index]!, changes.get(keyOf(property))];
      if (!change) return [member];
      if (valueOf(change).type === 'null') return [];
      const value = mergeValue(valueOf(property), valueOf(change), [...path, keyOf(property)]);
      return [{ ...member, body: lower.headOf(property) + value }];
    });
    const known = new Set(old.children!.map(keyOf));
    const isNew = (property: Node): boolean =>
      !known.has(keyOf(property)) && changes.get(keyOf(property)) === property;
    for (const property of newKeys ? [] : given.children!.filter(isNew)) warnOfNewKey(property, path, known);
    return extend(container, kept, given, (property) => isNew(property) && valueOf(property).type !== 'null');
  }

  function appendItems(old: Node, given: Node): string {
    const present = new Set(old.children!.map((item) => identityOf(item, lower)));
    const container = lower.open(old);
    return extend(
      container,
      container.members,
      given,
      (item) => present.size < present.add(identityOf(item, upper)).size,
    );
  }

  /** Adds the children of `given` that are wanted, indented as their new neighbours are. */
  function extend(
    container: Container,
    kept: Member[],
    given: Node,
    isWanted: (child: Node) => boolean,
  ): string {
    const other = upper.open(given);
    const indent = /(?:\r?\n)?[ \t]*$/.exec(container.members.at(-1)?.lead ?? '')![0];
    const isEmpty = container.members.length === 0;
    const added = given.children!.flatMap((child, index): Member[] => {
      if (!isWanted(child)) return [];
      const member = copyMember(other.members[index]!, child, given.type === 'object');
      return [isEmpty || member.lead.includes('/') ? member : { ...member, lead: indent }];
    });
    const end = isEmpty && added.length > 0 && container.end.trim() === '' ? tidy(other.end) : container.end;
    return close({ ...container, members: [...kept, ...added], end }, given.type);
  }

  /** A value of `upper` that has nothing to merge with. `null` is no value there either, except within a list. */
  function copy(node: Node, dropsNull = true): string {
    if (node.type === 'property') {
      const head = keepsComments ? upper.headOf(node) : `${upper.slice(node.children![0]!)}: `;
      return head + copy(valueOf(node), dropsNull);
    }
    if (!node.children) return upper.slice(node);
    const { members, end } = upper.open(node);
    const inObject = dropsNull && node.type === 'object';
    const kept = node.children.flatMap((child, index) =>
      inObject && valueOf(child).type === 'null' ? [] : copyMember(members[index]!, child, inObject),
    );
    return close({ members: kept, end: tidy(end), hasLastComma: false }, node.type);
  }

  const copyMember = ({ lead, tail }: Member, child: Node, dropsNull: boolean): Member => ({
    lead: tidy(lead),
    body: copy(child, dropsNull),
    tail: tidy(tail),
  });

  function warnOfNewKey(property: Node, path: string[], siblings: Set<string>): void {
    if (++warnings > MAX_WARNINGS) return;
    const key = keyOf(property);
    const name = [...path, key].join('.');
    // A misspelt key, else one at the wrong depth.
    const near = didYouMean(key, siblings).replace(/(?<=mean )/, () =>
      path.map((part) => `${part}.`).join(''),
    );
    const moved = [...knownPaths()].find((one) => `.${one}`.endsWith(`.${key}`));
    const hint = near || (moved === undefined ? didYouMean(name, knownPaths()) : ` Did you mean ${moved}?`);
    warn(
      upper.errorAt(
        property,
        `No layer beneath has the key ${name}.${hint} To add keys, set newKeys in merge.`,
      ),
    );
  }

  const { text, root } = lower;
  return (
    text.slice(0, root.offset) + mergeValue(root, upper.root, []) + text.slice(root.offset + root.length)
  );
}

function pathsIn(node: Node, above = '', paths = new Set<string>()): Set<string> {
  for (const property of node.type === 'object' ? node.children! : []) {
    paths.add(above + keyOf(property));
    pathsIn(valueOf(property), `${above}${keyOf(property)}.`, paths);
  }
  return paths;
}

/** The same for equal values, however they are written. Integers too long for a double count by their digits. */
function identityOf(node: Node, json: JsonText): string {
  if (node.type === 'number' && Math.abs(node.value as number) > Number.MAX_SAFE_INTEGER)
    return json.slice(node);
  if (!node.children) return JSON.stringify(node.value);
  const parts = node.children.map((child) => identityOf(child, json));
  return `${node.type}(${(node.type === 'object' ? parts.sort() : parts).join()})`;
}
