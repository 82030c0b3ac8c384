// Variants give a file the same text if its conditions come out alike and its keys have like values.
import { decideBranch } from '../../loaders/ifdef/decideBranch';
import { hasCondition, type Directive } from '../../loaders/ifdef/directive';
import { scanDirectives } from '../../loaders/ifdef/scanDirectives';
import type { Settings } from '../../loaders/ifdef/settings';
import { VariantError } from '../../shared/errors';
import { lazy } from '../../shared/libraries';
import { getOrCreate } from '../../shared/objects';
import { escapeRegExp } from '../../shared/text/escape';
import type { Position } from '../../shared/text/position';
import { findImports, type View } from '../../variants';
import { aspectOf, textOfSettings, type Aspect, type Group } from './group';

const NOWHERE = (): Position => ({ line: 1, column: 1, lineText: '' });

/** Nothing in it is syntax in a string, in JSON or in a page's text. */
const PLAIN_VALUE = /^[\p{L}\w ./:@#-]*$/u;
const KEYWORD =
  /^(?:await|break|case|catch|class|const|continue|debugger|default|delete|do|else|enum|export|extends|false|finally|for|function|if|import|in|instanceof|let|new|null|return|super|switch|this|throw|true|try|typeof|var|void|while|with|yield)$/;

/** `Acme Notes` and `Beta Pad` break the same code, if any. */
const shapeOf = (value: string): string =>
  PLAIN_VALUE.test(value)
    ? value.replace(/[\p{L}\w]+/gu, (word) =>
        /^[1-9]\d*$/.test(word) ? '1' : /^\d/.test(word) || KEYWORD.test(word) ? word : 'a',
      )
    : value;

function valueOf({ variant: { strings, text } }: View, key: string, show: (value: string) => string): string {
  const [kind, words] = text && Object.hasOwn(text, key) ? ['text', text] : ['strings', strings];
  return Object.hasOwn(words, key) ? `${kind} ${show(String(words[key]))}` : '';
}

function outcomeOf(directive: Directive, settings: Settings): string {
  const said: string[] = [];
  try {
    const listener = { warn: ({ reason }: VariantError) => said.push(reason), onOutsideInfluence: () => {} };
    return [decideBranch(directive, settings, NOWHERE, listener), ...said].join();
  } catch (error) {
    if (error instanceof VariantError) return error.reason;
    throw error;
  }
}

export class TextDifferences {
  private readonly options = aspectOf(({ variant }) => textOfSettings([variant.ifdef, variant.filename]));
  private readonly aspects = new Map<string, Aspect>();
  private readonly conditions: Settings['conditions'] = new Map();
  /** Those whose values are not alike in all variants. */
  private readonly keys: string[];
  private readonly anyKey: RegExp;

  constructor(private readonly all: Group) {
    const keys = new Set(
      all.views.flatMap(({ variant }) => Object.keys({ ...variant.strings, ...variant.text })),
    );
    this.keys = [...keys].filter((key) => all.split((view) => valueOf(view, key, String)).length > 1);
    this.anyKey = new RegExp(this.keys.map(escapeRegExp).join('|') || '$^');
  }

  /** Every question that has told variants apart so far, but for the values of keys. */
  get asked(): Aspect[] {
    return [
      this.options,
      ...[...this.aspects].flatMap(([name, aspect]) => (name.startsWith('key ') ? [] : aspect)),
    ];
  }

  /** The questions whose answers decide a text. `isExact`: the very value of a key matters wherever it stands. */
  aspectsOf(text: string, file: string, isExact = false): Aspect[] {
    if (this.all.views.length === 1) return [];
    const requests = lazy(() => findImports(text, file).map(({ request }) => request));
    const keys = (this.anyKey.test(text) ? this.keys.filter((key) => text.includes(key)) : []).map((key) =>
      this.ofKey(key, isExact || requests().some((request) => request.includes(key))),
    );
    const conditions = (text.includes('#') ? this.all.split(this.options) : [])
      .flatMap(({ view }) => scanDirectives(text, view.pipeline.ifdef()).directives)
      .filter(({ kind }) => hasCondition(kind))
      .map((directive) => this.ofCondition(directive));
    return [this.options, ...new Set(conditions), ...keys];
  }

  private ofKey(key: string, isExact: boolean): Aspect {
    return getOrCreate(this.aspects, `${isExact ? 'value' : 'key'} ${key}`, () =>
      aspectOf((view) => valueOf(view, key, isExact ? String : shapeOf)),
    );
  }

  private ofCondition(directive: Directive): Aspect {
    const { conditions } = this;
    return getOrCreate(this.aspects, `#${directive.kind}${directive.argument}`, () =>
      aspectOf(({ pipeline }) => outcomeOf(directive, { ...pipeline.ifdef(), conditions })),
    );
  }
}
