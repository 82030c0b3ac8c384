import { fork } from 'node:child_process';
import path from 'node:path';
import { VariantError } from '../../shared/errors';
import type { Watcher } from './compile';
import type { Setup } from './options';
import type { Outline } from './outputs';
import type { Result } from './result';

export interface Answers {
  outline: Outline;
  build: Result;
}

export interface Task<Kind extends keyof Answers = keyof Answers> {
  kind: Kind;
  setup: Setup;
  variant: string;
}

export type Message = { modules: number } | { answer: Answers[keyof Answers] } | { error: string };

/** Does one variant's task in a process that has seen no other. */
export function inOwnProcess<Kind extends keyof Answers>(
  task: Task<Kind>,
  env: NodeJS.ProcessEnv,
  watcher?: Watcher,
): Promise<Answers[Kind]> {
  const child = fork(path.join(__dirname, 'child.js'), {
    env: { ...env, VARIANT: task.variant },
    // JSON would lose an `--env` that is undefined.
    serialization: 'advanced',
  });
  const send = (message: Task | 'stop'): void => void child.send(message, () => {});
  const stop = (): void => send('stop');
  send(task);
  watcher?.signal.addEventListener('abort', stop);

  return new Promise((resolve, reject) => {
    let last: Message | undefined;
    child.on('message', (message: Message) => {
      if ('modules' in message) watcher?.onProgress(message.modules);
      else last = message;
    });
    child.on('error', reject).on('close', (code, signal) => {
      watcher?.signal.removeEventListener('abort', stop);
      if (last && 'answer' in last) return resolve(last.answer as Answers[Kind]);
      const early = `Its process ended early, with ${signal ?? `exit code ${code}`}.`;
      reject(new VariantError(last && 'error' in last ? last.error : early));
    });
  });
}
