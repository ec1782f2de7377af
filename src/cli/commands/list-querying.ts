import type { Command } from '../command.js';
import { queryCommand } from './query/index.js';

export const queryingCommands: readonly Command[] = [queryCommand];
