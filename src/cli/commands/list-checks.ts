import type { Command } from '../command.js';

export const checksCommands: readonly Command[] = [];
