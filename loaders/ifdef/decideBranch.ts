import type { Expression } from 'acorn';
import { VariantError } from '../../shared/errors';
import { getOrCreate } from '../../shared/objects';
import type { Locator } from '../../shared/text/position';
import { didYouMean } from '../../shared/options/suggest';
import { checkCondition } from './checkCondition';
import { Interpreter } from './evaluateCondition';
import { ConditionError, parseCondition } from './parseCondition';
import type { Directive } from './scanDirectives';
import type { Settings } from './settings';

export interface Listener {
  warn(warning: VariantError): void;
  onOutsideInfluence(): void;
}

/** Evaluates the condition of an `#if`, `#elif`, `#ifdef` or `#ifndef`. */
export function decideBranch(
  directive: Directive,
  settings: Settings,
  locate: Locator,
  listener: Listener,
): boolean {
  const { kind, argument, argumentOffset } = directive;
  const { variables, onUndefined } = settings;
  const isTest = kind === 'ifdef' || kind === 'ifndef';
  const located = ({ message, offset }: ConditionError): VariantError =>
    new VariantError(message, locate(argumentOffset + offset));

  const interpreter = new Interpreter({
    variables,
    onOutsideInfluence: () => listener.onOutsideInfluence(),
    onTextAsFlag: (text, { start, end }) => {
      const name = argument.slice(start, end);
      const reason =
        `${name} is the text '${text}', and any text that is not empty counts as true. ` +
        `Give it a boolean, or compare it: ${name} !== '${text}'.`;
      listener.warn(located(new ConditionError(reason, start)));
    },
    onUndefined: (name, offset) => {
      if (onUndefined === 'ignore') return;
      const error = new ConditionError(notDefined(name, variables), offset);
      if (onUndefined === 'error') throw error;
      listener.warn(located(error));
    },
  });
  try {
    const expression = compileCondition(argument, settings);
    if (isTest) return interpreter.isDefined(expression) === (kind === 'ifdef');
    return interpreter.isTrue(expression);
  } catch (error) {
    throw error instanceof ConditionError ? located(error) : error;
  }
}

export const compileCondition = (condition: string, { conditions }: Settings): Expression =>
  getOrCreate(conditions, condition, () => {
    const expression = parseCondition(condition);
    checkCondition(expression);
    return expression;
  });

const IF_FOREIGN = "If the directive is another tool's, leave the file out with exclude.";

export const notDefined = (name: string, variables: object): string =>
  `${name} is not defined.${remedyFor(name, variables)}`;

function remedyFor(name: string, variables: object): string {
  if (name === 'process') return ' Of process, a condition sees only process.env.';
  const fallback =
    name in globalThis
      ? ' A condition sees no globals; pass it in variables.'
      : ` Add it to variables. ${IF_FOREIGN}`;
  return didYouMean(name, Object.keys(variables)) || fallback;
}
