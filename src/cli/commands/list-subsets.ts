import type { Command } from '../command.js';
import { sampleCommand } from './sample.js';
import { shardCommand } from './shard.js';

export const subsetsCommands: readonly Command[] = [sampleCommand, shardCommand];
