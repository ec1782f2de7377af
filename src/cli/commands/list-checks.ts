import type { Command } from '../command.js';
import { diffCommand } from './diff.js';
import { validateCommand } from './validate.js';

export const checksCommands: readonly Command[] = [validateCommand, diffCommand];
