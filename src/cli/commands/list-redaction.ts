import type { Command } from '../command.js';
import { redactCommand } from './redact.js';

export const redactionCommands: readonly Command[] = [redactCommand];
