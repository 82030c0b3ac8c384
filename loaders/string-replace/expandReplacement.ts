/** Expands `$` patterns as `String.prototype.replace` does, which would not tell us where its edits are. */
export function expandReplacement(replacement: string, match: RegExpExecArray): string {
  if (!replacement.includes('$')) return replacement;
  const { groups, index, input } = match;
  const patterns = groups ? /\$(?:[$&`']|\d\d?|<[^>]*>)/g : /\$(?:[$&`']|\d\d?)/g;

  return replacement.replace(patterns, (pattern) => {
    switch (pattern[1]) {
      case '$':
        return '$';
      case '&':
        return match[0];
      case '`':
        return input.slice(0, index);
      case "'":
        return input.slice(index + match[0].length);
      case '<':
        return groups?.[pattern.slice(2, -1)] ?? '';
    }
    // `$12` is group 1 and a 2 when there are fewer than twelve groups.
    const length = Number(pattern.slice(1)) < match.length ? pattern.length : 2;
    const group = Number(pattern.slice(1, length));
    return group >= 1 && group < match.length ? (match[group] ?? '') + pattern.slice(length) : pattern;
  });
}
