import type { Terminal } from './terminal.js';

/** Exit codes. */
export const DONE = 0;

export const FAILED = 1;

export const BREAKS_LIMIT = 2;

export interface Invocation<Flags> {
  inputs: string[];
  /** Only those that were given, by the name of their option. */
  flags: Flags;
  terminal: Terminal;
}
