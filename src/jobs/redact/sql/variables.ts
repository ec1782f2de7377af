import type { Dialect } from '../../../dialects/dialect.js';
import type { Assignment, Statement } from '../../../scan/statement.js';
import { Cursor } from '../../../sql/cursor.js';
import type { Token } from '../../../sql/tokenizer.js';
import { refusal } from '../refusal.js';
import { allTokens, closerOf, isLiteral } from './clauses.js';
import { Splicer } from './splicer.js';

const CONSTANTS = /^(NULL|DEFAULT|TRUE|FALSE|NAN|INF(INITY)?|ARRAY|SYS(DATE|TIMESTAMP)|(CURRENT_|LOCAL)\w+|_\w+)$/;
const BEFORE_TYPE = ['AS', '::', 'USING', 'COLLATE', 'INTERVAL'];
const NULL = Buffer.from('NULL');
const HINT = 'Write the value into the row itself, or load the dump into a database and dump it again.';

/** The names in a value's expression that may be variables. */
function variablesIn(tokens: readonly Token[]): string[] {
  const names: string[] = [];
  for (let at = 0; at < tokens.length; at++) {
    const { kind, key } = tokens[at]!;
    const next = tokens[at + 1];
    if (BEFORE_TYPE.includes(key)) {
      while (at + 1 < tokens.length && !/^([,)]|\|\|)$/.test(tokens[at + 1]!.key))
        at = tokens[at + 1]!.key === '(' ? closerOf(tokens, at + 1) : at + 1;
    } else if (key.startsWith('@') || key === ':' || key === '&') {
      names.push(key);
    } else if (
      kind === 'word' &&
      !CONSTANTS.test(key) &&
      !/^(\(|\.|::)$/.test(next?.key ?? '') &&
      next?.kind !== 'string'
    ) {
      names.push(key);
    }
  }
  return names;
}

const identify = (name: string, expression: Buffer): string => `${name} ${expression.toString('latin1')}`;

/** Follows the values that rows take from variables, and blanks those of redacted columns where they are assigned. */
export class Variables {
  /** Assignments of the current block that feed redacted columns, and those that feed others. */
  private readonly secret = new Set<string>();
  private readonly open = new Set<string>();
  private readonly secretNames = new Set<string>();
  private readonly splicer = new Splicer();

  constructor(private readonly dialect: Dialect) {}

  /** Notes the variables that a field draws on. `column` names it if it is redacted. */
  see(field: Buffer, statement: Statement, column: string | undefined): void {
    const pending: [Buffer, Assignment | undefined][] = [[field, statement.assignments]];
    for (const [expression, latest] of pending) {
      for (const name of variablesIn(this.tokensOf(expression, statement))) {
        let assignment = latest;
        while (assignment && assignment.name !== name) assignment = assignment.previous;
        if (assignment) {
          (column ? this.secret : this.open).add(identify(name, assignment.expression));
          if (column) this.secretNames.add(name);
          pending.push([assignment.expression, assignment.previous]);
        } else if (column) {
          const problem = `${column} takes its value from a variable or a query, where it would stay readable`;
          throw refusal(problem, HINT, { line: statement.line });
        }
      }
    }
  }

  /** A part of a block's own text, once all its rows have been seen. Valid until the next call. */
  blank(text: Buffer, statement: Statement): Buffer {
    if (this.secret.size === 0) return text;
    const tokens = this.tokensOf(text, statement);
    this.splicer.begin(text);
    for (let start = 0, end = 0; end < tokens.length; end++) {
      if (tokens[end]!.key !== ';') continue;
      this.blankOne(text, tokens.slice(start, end + 1), statement);
      start = end + 1;
    }
    return this.splicer.finish();
  }

  endBlock(): void {
    for (const set of [this.secret, this.open, this.secretNames]) set.clear();
  }

  private blankOne(text: Buffer, tokens: Token[], { line }: Statement): void {
    const at = tokens.findIndex(({ key }) => key === ':=');
    const name = tokens[at - 1]?.key ?? '';
    const id = at > 0 ? identify(name, text.subarray(tokens[at]!.end, tokens.at(-1)!.start)) : '';
    const isSecret = this.secret.has(id);
    if (isSecret && this.open.has(id))
      throw refusal(`the variable ${name} feeds both a redacted column and one that is not`, HINT, { line });
    if (this.open.has(id)) return;
    const isNamed = this.secretNames.has(name);
    if (isSecret || isNamed) {
      this.splicer.replace(tokens[at + 1]!.start, tokens.at(-2)!.end, NULL);
      return;
    }
    const other = tokens.find(({ key }) => this.secretNames.has(key));
    if (other && tokens.some((token) => isLiteral(token) && token.kind !== 'number'))
      throw refusal(`the variable ${other.text} feeds a redacted column, and is filled in more ways than by :=`, HINT, {
        line,
      });
  }

  private tokensOf(bytes: Buffer, { session }: Statement): Token[] {
    return allTokens(new Cursor(bytes, this.dialect.syntax, session));
  }
}
