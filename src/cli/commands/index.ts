import type { Command } from '../command.js';
import { analyzeCommand } from './analyze.js';
import { convertCommand } from './convert.js';
import { exportCommand } from './export.js';
import { checksCommands } from './list-checks.js';
import { queryingCommands } from './list-querying.js';
import { redactionCommands } from './list-redaction.js';
import { relationsCommands } from './list-relations.js';
import { scriptCommands } from './list-script.js';
import { subsetsCommands } from './list-subsets.js';
import { mergeCommand } from './merge.js';
import { splitCommand } from './split.js';

export const commands: readonly Command[] = [
  splitCommand,
  mergeCommand,
  analyzeCommand,
  exportCommand,
  convertCommand,
  ...scriptCommands,
  ...checksCommands,
  ...relationsCommands,
  ...subsetsCommands,
  ...redactionCommands,
  ...queryingCommands,
];
