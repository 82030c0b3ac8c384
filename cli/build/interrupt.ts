import { constants } from 'node:os';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** Turns Ctrl-C, or a request to terminate, into a signal. A second one ends the process at once. */
export class Interrupt {
  private readonly controller = new AbortController();
  readonly signal: AbortSignal = this.controller.signal;
  private exitCode = 0;

  constructor() {
    for (const name of SIGNALS) process.on(name, this.receive);
  }

  /** webpack cannot be told to stop, so after an interrupt the process must exit. */
  end(): void {
    if (this.signal.aborted) process.exit(this.exitCode);
    for (const name of SIGNALS) process.off(name, this.receive);
  }

  private readonly receive = (name: NodeJS.Signals): void => {
    if (this.signal.aborted) this.end();
    this.exitCode = 128 + constants.signals[name];
    this.controller.abort();
  };
}
