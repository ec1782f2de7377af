export { type CheckSyntaxOptions, checkSyntax } from './check.js';
export type { ShellCommand } from './command.js';
export { IncrementalParser, type IncrementalParserOptions, type ParserState, type ShellInput } from './incremental.js';
export type { SqlStatement } from './locator.js';
export type { ShellStatement } from './shell-statement.js';
export {
  classifyStatement,
  type ReadStatementsOptions,
  readStatements,
  type SplitStatementsOptions,
  splitStatements,
} from './split.js';
export { SqlSyntaxError } from './syntax-error.js';
export type { ShellVariable } from './variables.js';
