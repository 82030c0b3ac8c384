import { VariantError } from '../../../shared/errors';
import { lazy } from '../../../shared/libraries';
import { createLocator, type Locator } from '../../../shared/text/position';
import { hasCondition, isStructural, opensConditional, type Directive } from '../directive';
import { isInDependency } from '../foreignBlocks';
import { namesVariable } from '../names';
import { isCondition, isTrailer } from '../parseCondition';
import { isSentence } from '../prose';
import { scanDirectives } from '../scanDirectives';
import type { Settings } from '../settings';
import { advise, type Lookalike } from './advice';
import { findMentions, type Mention } from './mentions';
import { findFences, mayHoldFences } from './otherTools';
import { judgeOtherWord } from './otherWords';

/** A file that has more is generated, or written for another tool. */
const MAX_LOOKALIKES = 20;

/** Languages with a preprocessor of their own. */
const HAS_OWN_DIRECTIVES =
  /\.(?:glsl|hlsl|wgsl|frag|vert|geom|comp|[vf]sh?|metal|shader|[ch](?:pp)?|cc|cs|mm?|swift)$/i;
const SHADER = /\bgl_[A-Z]\w+|\bprecision (?:high|medium|low)p\b|#version \d|\bvoid main ?\(/;
const CODE_LINE = /[\r\n][^\S\r\n]*(?!\/[/*]|<!--|--|[*#])\S/;

export interface Subject {
  text: string;
  /** The path from the context, or ''. */
  file: string;
  /** All that the scan found. */
  directives: readonly Directive[];
  locate: Locator;
}

/** A block whose opening was not read. */
interface Unread {
  opening: Mention;
  /** How many real blocks are around it. */
  depth: number;
  isOurs: boolean;
}

/**
 * The warnings for whatever in a text looks like a directive, names a variable or a key of `lines`, and would not be
 * read as one. It never throws. `file` is the path from the context.
 */
export function findLookalikes(text: string, settings: Settings, file = ''): VariantError[] {
  const { directives } = scanDirectives(text, settings);
  const subject = { text, file, directives, locate: createLocator(text) };
  return new LookalikeSearch(subject, settings, true)
    .run()
    .map((warning) => warning.inFile(file || undefined));
}

/** Walks over real directives and mentions together, as only the blocks that they form tell a slip from prose. */
export class LookalikeSearch {
  /** Whether other options could give other warnings. */
  hasMentions = false;
  private readonly found: Lookalike[] = [];
  private readonly unread: Unread[] = [];
  private readonly isDependency: boolean;
  private readonly holdsShader = lazy(() => SHADER.test(this.subject.text));
  private readonly tested = lazy(() => {
    const conditions = this.subject.directives.filter(({ kind }) => hasCondition(kind));
    return new Set(conditions.flatMap(({ argument }) => argument.match(/[\w$]+/g) ?? []));
  });
  private passed = 0;
  private depth = 0;

  /** Unless `needsName`, a clumsy `#else` or `#endif` is a warning even if its block names no variable. */
  constructor(
    private readonly subject: Subject,
    private readonly settings: Settings,
    private readonly needsName = isInDependency(subject.file),
  ) {
    this.isDependency = isInDependency(subject.file);
  }

  run(): VariantError[] {
    const { text, locate } = this.subject;
    for (const mention of findMentions(text, this.settings, (offset) => this.passDirectives(offset))) {
      if (this.isFull()) break;
      this.hasMentions = true;
      this.judge(mention);
    }
    this.passDirectives(Infinity);
    this.abandon(0);
    if (!this.isDependency && mayHoldFences(text)) {
      this.hasMentions = true;
      for (const fence of findFences(text, this.settings)) if (!this.isFull()) this.found.push(fence);
    }
    return this.found
      .sort((a, b) => a.offset - b.offset)
      .map(({ offset, reason }) => new VariantError(reason, locate(offset)));
  }

  /** Goes over the real directives up to `offset`. Returns the end of the one that holds it. */
  private passDirectives(offset: number): number | undefined {
    const { directives, text } = this.subject;
    for (; this.passed < directives.length && directives[this.passed]!.offset <= offset; this.passed++) {
      const directive = directives[this.passed]!;
      if (opensConditional(directive.kind)) this.depth++;
      else if (directive.kind === 'endif' && this.depth > 0) this.abandon(this.depth--);
      else if (directive.kind === 'endif') {
        const block = this.unread.pop();
        if (block?.isOurs) this.report(block.opening);
      } else if (directive.kind === 'unknown' && !this.isDependency && !this.isFull()) {
        const lookalike = judgeOtherWord(directive, text, this.tested, this.settings);
        if (lookalike) this.found.push(lookalike);
      }
    }
    const last = directives[this.passed - 1];
    const end = last && (isStructural(last) ? last.comment.end : last.argumentOffset);
    return end !== undefined && offset < end ? end : undefined;
  }

  private judge(mention: Mention): void {
    const { word, form, argument, isMarker } = mention;
    const block = this.unread.at(-1)?.depth === this.depth ? this.unread.at(-1) : undefined;
    if (opensConditional(word) || word === 'remove') return this.open(mention);
    if (word === 'elif') {
      const isOurs = this.isOurs(mention) && isCondition(argument);
      if (block) block.isOurs ||= isOurs;
      else if (isOurs && form !== 'faint') this.report(mention);
      return;
    }
    if (!isTrailer(argument)) return;
    if (word === 'endif' || word === 'endremove') return this.close(mention, block);
    if (word === 'else') {
      const splitsRealBlock = this.depth > 0 && form !== 'faint' && !this.isAnothers(mention);
      if (!block && (splitsRealBlock || this.speaksForItself(mention))) this.report(mention);
      return;
    }
    // A bare `#debug` is a selector or a private field, and a bare marker is a word.
    const isBareWord = form === 'bare' && this.subject.text[mention.offset + 1] !== '!';
    if (form !== 'faint' && !isBareWord && !(isMarker && form === 'late')) this.report(mention);
  }

  private open(mention: Mention): void {
    const { word, form, argument } = mention;
    const isOurs = word !== 'remove' && this.isOurs(mention);
    const isPlausible =
      word === 'remove'
        ? form !== 'faint' && isTrailer(argument)
        : form === 'faint'
          ? isOurs && isCondition(argument)
          : !isSentence(argument, this.settings);
    if (isPlausible) this.unread.push({ opening: mention, depth: this.depth, isOurs });
  }

  private close(closing: Mention, block: Unread | undefined): void {
    if (block) this.unread.pop();
    const parts = block ? [block.opening, closing] : [closing];
    if (this.speaksForItself(closing)) this.report(closing, parts);
    else if (block?.isOurs && (this.isPlain(block) || this.holdsCode(block.opening, closing)))
      this.report(block.opening, parts);
  }

  /** The unread blocks at this depth or deeper have no end. */
  private abandon(depth: number): void {
    while ((this.unread.at(-1)?.depth ?? -1) >= depth) {
      const block = this.unread.pop()!;
      if (block.isOurs && this.isPlain(block)) this.report(block.opening);
    }
  }

  private isOurs(mention: Mention): boolean {
    return !this.isAnothers(mention) && namesVariable(mention.argument, this.settings);
  }

  /** A bare directive of C or of a shader. GLSL refuses `#if` on an unset name, so a shader asks with `#ifdef`. */
  private isAnothers({ form, before, word, argument }: Mention): boolean {
    if (form !== 'bare' && before.trim() !== '') return false;
    if (this.isDependency || HAS_OWN_DIRECTIVES.test(this.subject.file)) return true;
    return (word === 'ifdef' || word === 'ifndef' || /\bdefined\b/.test(argument)) && this.holdsShader();
  }

  /** Its opening alone can be nothing but a directive. */
  private isPlain({ opening }: Unread): boolean {
    return opening.form !== 'faint' && isCondition(opening.argument);
  }

  private speaksForItself({ form }: Mention): boolean {
    return !this.needsName && (form === 'misspelt' || form === 'trailing' || form === 'late');
  }

  /** A block of nothing but comments is an example, or was commented out as a whole. */
  private holdsCode(opening: Mention, closing: Mention): boolean {
    const closingLine = closing.offset - closing.before.length;
    if (closingLine <= opening.offset) return true;
    return CODE_LINE.test(this.subject.text.slice(opening.end, Math.min(closingLine, opening.end + 2000)));
  }

  private isFull(): boolean {
    return this.found.length >= MAX_LOOKALIKES;
  }

  private report(shown: Mention, parts = [shown]): void {
    if (this.isFull()) return;
    const { file, locate } = this.subject;
    const other = parts.find((part) => part !== shown);
    const place = other && `${file ? `${file}:` : 'line '}${locate(other.offset).line}`;
    this.found.push(advise(shown, parts, place, file, this.settings));
  }
}
