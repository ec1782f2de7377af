import type { Command } from '../command.js';

export const subsetsCommands: readonly Command[] = [];
