import type { Command } from '../command.js';

export const redactionCommands: readonly Command[] = [];
