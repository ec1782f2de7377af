import type { Command } from '../command.js';

export const scriptCommands: readonly Command[] = [];
