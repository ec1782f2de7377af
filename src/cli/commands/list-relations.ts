import type { Command } from '../command.js';

export const relationsCommands: readonly Command[] = [];
