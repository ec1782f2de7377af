import type { Command } from '../command.js';

export const queryingCommands: readonly Command[] = [];
