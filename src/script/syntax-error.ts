import { DumpError } from '../support/errors.js';
import type { Position } from './position.js';

/** A fault in a script. `line` and `column` count from 1. */
export class SqlSyntaxError extends DumpError {
  override name = 'SqlSyntaxError';
  declare readonly line: number;
  readonly column: number;
  /** Numbered lines around the fault, with a caret under it, if `contextLines` asked for them. */
  context: string | undefined;

  constructor(
    message: string,
    { line, column }: Pick<Position, 'line' | 'column'>,
    /** The text of the statement that holds the fault. */
    readonly statement: string = '',
  ) {
    super(message, { line, code: 'SYNTAX' });
    this.column = column;
  }
}
