// JSON as it was written. Pieces are cut from the text and never printed anew, so comments and digits stay.
import type { Node, ParseError } from 'jsonc-parser';
import { VariantError } from '../../shared/errors';
import { jsonc } from '../../shared/libraries';
import { createLocator } from '../../shared/text/position';

/** A property or an item, with the space and the comments around it. */
export interface Member {
  lead: string;
  body: string;
  /** What follows it on its line, but for the comma. */
  tail: string;
}

export interface Container {
  members: Member[];
  /** What stands before the closing bracket. */
  end: string;
  hasLastComma: boolean;
}

const COMMENT = /\/\/.*|\/\*[^]*?\*\//g;
const COMMENT_OR_COMMA = /\/\/.*|\/\*[^]*?\*\/|,/g;
const REST_OF_LINE = /^(?:[ \t]|\/\*(?:(?!\*\/)[^\r\n])*\*\/)*(?:\/\/.*)?(?=[\r\n])/;

export const withoutComments = (space: string): string =>
  space.includes('/')
    ? space
        .replace(COMMENT, '')
        .replace(/[ \t]*\r?\n\s*(?=\r?\n)/g, '')
        .replace(/^[ \t]+$/, '')
    : space;

export class JsonText {
  readonly root: Node;

  constructor(
    readonly text: string,
    readonly name: string | undefined,
  ) {
    const errors: ParseError[] = [];
    const root = jsonc().parseTree(text, errors, { allowTrailingComma: true });
    const [error] = errors;
    if (error) {
      const cause = jsonc()
        .printParseErrorCode(error.error)
        .replace(/(?<=.)(?=[A-Z][a-z])/g, ' ')
        .toLowerCase();
      throw this.errorAt(
        error,
        `This is not JSON (${cause}), so it cannot be merged. Correct it, or leave it out of merge.`,
      );
    }
    this.root = root!;
  }

  /** Whatever reads such a file takes comments, so other layers may keep theirs. */
  hasComments(): boolean {
    return jsonc().stripComments(this.text) !== this.text;
  }

  slice({ offset, length }: Node): string {
    return this.text.slice(offset, offset + length);
  }

  /** A property up to its value. */
  headOf(property: Node): string {
    return this.text.slice(property.offset, property.children![1]!.offset);
  }

  open(node: Node): Container {
    const children = node.children!;
    const close = node.offset + node.length - 1;
    let lead = this.text.slice(node.offset + 1, children[0]?.offset ?? close);
    let hasLastComma = false;
    const members = children.map((child, index) => {
      const gap = this.text.slice(child.offset + child.length, children[index + 1]?.offset ?? close);
      const space = gap.replace(COMMENT_OR_COMMA, (found) => (found === ',' ? '' : found));
      const member = { lead, body: this.slice(child), tail: REST_OF_LINE.exec(space)?.[0] ?? '' };
      [lead, hasLastComma] = [space.slice(member.tail.length), space !== gap];
      return member;
    });
    return { members, end: lead, hasLastComma };
  }

  errorAt({ offset }: { offset: number }, reason: string): VariantError {
    return new VariantError(reason, createLocator(this.text)(offset)).inFile(this.name);
  }
}

export function close({ members, end, hasLastComma }: Container, type: Node['type']): string {
  const parts = members.map(({ lead, body, tail }, index) => {
    const next = members[index + 1]?.lead ?? end;
    const comma = hasLastComma || index < members.length - 1 ? ',' : '';
    // What followed a line comment may have been deleted.
    return lead + body + comma + tail + (tail.includes('//') && !/^[\r\n]/.test(next) ? '\n' : '');
  });
  return type === 'array' ? `[${parts.join('')}${end}]` : `{${parts.join('')}${end}}`;
}
