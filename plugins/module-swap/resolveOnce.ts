// To learn where an import leads, we resolve it before webpack does. webpack then gets the same answer at no cost.
import type { Resolver } from 'webpack';

type Result = NonNullable<Parameters<Parameters<Resolver['resolve']>[4]>[2]>;

interface Answer {
  resolver: Resolver;
  folder: string;
  request: string;
  result: Result;
}

/** By the set that collects an import's file dependencies, which both questions share and no other does. */
const answers = new WeakMap<object, Answer>();
const prepared = new WeakSet<Resolver>();

export const keepAnswer = (fileDependencies: object, answer: Answer): void =>
  void answers.set(fileDependencies, answer);

export function reuseAnswers(resolver: Resolver): void {
  if (prepared.has(resolver)) return;
  prepared.add(resolver);
  // Before webpack's own cache, which checks the disk for each answer.
  resolver.hooks.resolve.tapAsync({ name: 'ModuleSwapPlugin', stage: -200 }, (asked, context, callback) => {
    const answer = context.fileDependencies && answers.get(context.fileDependencies);
    const isSame =
      answer?.resolver === resolver && answer.folder === asked.path && answer.request === asked.request;
    if (isSame) callback(null, answer.result);
    else callback();
  });
}
