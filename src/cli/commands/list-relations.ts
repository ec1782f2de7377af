import type { Command } from '../command.js';
import { orderCommand } from './order.js';

export const relationsCommands: readonly Command[] = [orderCommand];
