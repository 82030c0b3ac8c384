// The other end of ownProcess.ts.
import { compile } from './compile';
import { loadWebpackConfigs } from './config/webpackConfig';
import { outlineOf } from './outputs';
import type { Answers, Message, Task } from './ownProcess';
import { describeError } from './result';

const controller = new AbortController();
const stop = (): void => controller.abort();

async function answer({ kind, setup, variant }: Task): Promise<Answers[keyof Answers]> {
  const configs = await loadWebpackConfigs(setup, variant);
  if (kind === 'outline') return outlineOf(configs, variant);
  const onProgress = (modules: number): void => void process.send!({ modules }, undefined, {}, () => {});
  return (await compile(setup, variant, configs, { signal: controller.signal, onProgress })).result;
}

const end = (message: Message): void => void process.send!(message, undefined, {}, () => process.exit());

// A terminal sends Ctrl-C to both processes. The parent decides, and passes it on.
process.on('SIGINT', () => {}).on('SIGTERM', stop);
process.on('disconnect', () => process.exit(1));
process.on('message', (message: Task | 'stop') => {
  if (message === 'stop') return stop();
  // The open channel would hide a build that never calls back.
  process.channel!.unref();
  answer(message).then(
    (answer) => end({ answer }),
    (error) => end({ error: describeError(error) }),
  );
});
