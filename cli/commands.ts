import type { Command } from 'commander';

/** What a command needs to make itself known. */
export interface Commands {
  /** A command with the options that all have. */
  add(usage: string, description: string): Command;
  exitWith(code: number): void;
}
