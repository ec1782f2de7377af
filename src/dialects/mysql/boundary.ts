import type { Boundary } from '../boundary.js';

const ROUTINES = ['PROCEDURE', 'FUNCTION', 'TRIGGER', 'EVENT'];
const OTHER_OBJECTS = ['TABLE', 'VIEW', 'INDEX', 'DATABASE', 'SCHEMA', 'SEQUENCE', 'USER', 'ROLE', 'SERVER'];
/**
 * These tokens stand before a statement inside a body. Anywhere else, IF and REPEAT are functions and BEGIN is a name.
 */
const BEFORE_STATEMENT = [';', ':', 'BEGIN', 'THEN', 'ELSE', 'DO', 'LOOP', 'REPEAT', 'ROW'];
const BEFORE_NAME = ['.', ',', '=', 'SELECT', 'SET', 'WHERE', 'AND', 'OR', 'BY', 'DECLARE', 'INTO', 'RETURN', 'AS'];
const NAMED_BLOCKS = ['IF', 'LOOP', 'WHILE', 'REPEAT', 'CASE'];

/** Follows the body of a routine that has no DELIMITER around it, as mydumper writes them. */
export class RoutineBoundary implements Boundary {
  keptDelimiter = false;
  private kind: 'unread' | 'definition' | 'routine' | 'other' = 'unread';
  private readonly blocks: string[] = [];
  private previous = '';
  /** An END has been read, and the next token shows whether it closes a block. */
  private isEnding = false;

  token(key: string, depth: number): boolean {
    if (this.kind === 'other') return false;
    if (this.kind !== 'routine') this.decide(key);
    else if (depth === 0) this.follow(key);
    this.previous = key;
    return false;
  }

  delimiter(): boolean {
    if (this.isEnding) this.close(';');
    this.previous = ';';
    this.keptDelimiter ||= this.blocks.length > 0;
    return this.blocks.length === 0;
  }

  get inBlock(): boolean {
    return this.blocks.length > Number(this.isEnding);
  }

  private decide(key: string): void {
    if (this.kind === 'unread') this.kind = key === 'CREATE' ? 'definition' : 'other';
    else if (OTHER_OBJECTS.includes(key)) this.kind = 'other';
    else if (ROUTINES.includes(key)) this.kind = 'routine';
  }

  private follow(key: string): void {
    const { blocks, previous } = this;
    if (this.isEnding && this.close(key)) return;
    const inExpression = blocks.at(-1) === 'CASE expression';
    const startsStatement = BEFORE_STATEMENT.includes(previous) && !inExpression;
    if (key === 'END') this.isEnding = previous !== '.' && (inExpression || this.mayEndBlock());
    else if (key === 'BEGIN' && !BEFORE_NAME.includes(previous)) blocks.push(key);
    else if (NAMED_BLOCKS.includes(key) && startsStatement) blocks.push(key);
    else if (key === 'CASE') blocks.push('CASE expression');
  }

  /** A block ends after its last statement, and a REPEAT after its condition. Elsewhere END is a column's name. */
  private mayEndBlock(): boolean {
    return this.previous === ';' || this.previous === 'BEGIN' || this.blocks.at(-1) === 'REPEAT';
  }

  /** Returns whether the token is the second word of an `END IF` or the like. */
  private close(key: string): boolean {
    this.isEnding = false;
    const isNamed = NAMED_BLOCKS.includes(key);
    const open = this.blocks.at(-1);
    if (isNamed ? open === key : open !== 'REPEAT') this.blocks.pop();
    return isNamed;
  }
}
