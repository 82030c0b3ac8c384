import { constants } from 'node:os';
import { setImmediate } from 'node:timers/promises';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;
/** Under npm, one Ctrl-C arrives twice: from the terminal, and from npm. */
const ECHO_MS = 500;

/** The signals that ask `run` to stop. The first is passed on to the commands, and a second one kills them. */
export class Signals {
  /** Set once one has come. */
  exitCode: number | undefined;
  private firstAt = Infinity;
  private readonly listeners = new Set<(signal: NodeJS.Signals) => void>();

  constructor() {
    for (const name of SIGNALS) process.on(name, this.receive);
  }

  /** Gives a function that stops listening. */
  listen(listener: (signal: NodeJS.Signals) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  /** Node tells of a signal only between tasks. */
  async haveCome(): Promise<boolean> {
    await setImmediate();
    return this.exitCode !== undefined;
  }

  close(): void {
    for (const name of SIGNALS) process.off(name, this.receive);
  }

  private readonly receive = (name: NodeJS.Signals): void => {
    const isFirst = this.exitCode === undefined;
    if (!isFirst && Date.now() - this.firstAt < ECHO_MS) return;
    if (isFirst) [this.exitCode, this.firstAt] = [128 + constants.signals[name], Date.now()];
    for (const listener of this.listeners) listener(isFirst ? name : 'SIGKILL');
  };
}
