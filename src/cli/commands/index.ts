import type { Command } from '../command.js';
import { analyzeCommand } from './analyze.js';
import { createCompletionsCommand } from './completions.js';
import { convertCommand } from './convert.js';
import { diffCommand } from './diff.js';
import { exportCommand } from './export.js';
import { extractCommand } from './extract.js';
import { graphCommand } from './graph.js';
import { mergeCommand } from './merge.js';
import { orderCommand } from './order.js';
import { queryCommand } from './query/index.js';
import { redactCommand } from './redact.js';
import { sampleCommand } from './sample.js';
import { shardCommand } from './shard.js';
import { splitCommand } from './split.js';
import { statementsCommand } from './statements.js';
import { validateCommand } from './validate.js';

/** Help lists the commands in this order. */
export const commands: readonly Command[] = [
  extractCommand,
  splitCommand,
  mergeCommand,
  analyzeCommand,
  validateCommand,
  exportCommand,
  convertCommand,
  queryCommand,
  diffCommand,
  sampleCommand,
  shardCommand,
  redactCommand,
  orderCommand,
  graphCommand,
  statementsCommand,
  createCompletionsCommand(() => commands),
];
