import { setImmediate } from 'node:timers/promises';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Keeps a signal from ending the process during `work`. `checkpoint` throws once one has come. */
export async function withSignalsHeld<T>(work: (checkpoint: () => Promise<void>) => Promise<T>): Promise<T> {
  let isInterrupted = false;
  const interrupt = (): void => void (isInterrupted = true);
  for (const signal of SIGNALS) process.on(signal, interrupt);
  try {
    return await work(async () => {
      await setImmediate();
      if (isInterrupted) throw new Error('interrupted');
    });
  } finally {
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
}
