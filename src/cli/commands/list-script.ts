import type { Command } from '../command.js';
import { completionsCommand } from './completions.js';
import { statementsCommand } from './statements.js';

export const scriptCommands: readonly Command[] = [statementsCommand, completionsCommand];
