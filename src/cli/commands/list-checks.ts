import type { Command } from '../command.js';
import { validateCommand } from './validate.js';

export const checksCommands: readonly Command[] = [validateCommand];
