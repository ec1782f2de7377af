import type { Command } from '../command.js';
import { statementsCommand } from './statements.js';

export const scriptCommands: readonly Command[] = [statementsCommand];
