import type { Command } from '../command.js';
import { graphCommand } from './graph.js';
import { orderCommand } from './order.js';

export const relationsCommands: readonly Command[] = [orderCommand, graphCommand];
