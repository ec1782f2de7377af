import type { Syntax } from '../sql/syntax.js';
import { Tokenizer } from '../sql/tokenizer.js';
import { readCommand, type ShellCommand } from './command.js';
import { type LocatedPiece, type SqlStatement, toStatement } from './locator.js';
import type { Mark } from './marks.js';
import type { ShellVariable, Substitution } from './variables.js';

export interface ShellStatement extends SqlStatement {
  kind: 'statement';
  /**
   * The text to send to the server: variables are replaced, and commands that stood between its lines are taken out.
   */
  text: string;
  /** The statement as it was typed. Positions refer to this text. */
  raw: string;
  /** Up to four words that the statement opens with, in upper case and without comments. */
  firstWords: string[];
  variables: ShellVariable[];
  /** The command that ended the statement, such as `\g` or `\gset prefix`, if one did. */
  sentBy?: ShellCommand;
}

const FIRST_WORDS = 4;

function firstWordsOf(tokenizer: Tokenizer): string[] {
  const words: string[] = [];
  while (words.length < FIRST_WORDS) {
    const { kind, key } = tokenizer.next();
    if (kind === 'word') words.push(key);
    else if (key !== '(' || words.length > 0) break;
  }
  return words;
}

/** `marks` are offsets into `bytes`, the whole piece, whose code stands from `codeStart` to `codeEnd`. */
export function toShellStatement(
  located: LocatedPiece,
  { bytes, codeStart, codeEnd }: { bytes: Buffer; codeStart: number; codeEnd: number },
  marks: readonly Mark[],
  syntax: Syntax,
  substitution: Substitution,
): ShellStatement {
  const raw = located.code;
  const variables: ShellVariable[] = [];
  let text = '';
  let byteAt = codeStart;
  let rawAt = 0;
  for (const { kind, start, end } of marks) {
    if (start < codeStart || end > codeEnd) continue;
    const gap = bytes.toString('utf8', byteAt, start);
    const written = bytes.toString('utf8', start, end);
    byteAt = end;
    rawAt += gap.length + written.length;
    text += gap;
    if (kind === 'escape') text += written.slice(1);
    if (kind !== 'variable') continue;
    const { replacement, ...variable } = substitution.resolve(written);
    variables.push({ ...variable, start: rawAt - written.length, end: rawAt });
    text += replacement;
  }
  text += raw.slice(rawAt);

  const firstWords = firstWordsOf(new Tokenizer(Buffer.from(text), syntax, located.piece.statement.session));
  const statement: ShellStatement = { kind: 'statement', ...toStatement(located), text, raw, firstWords, variables };
  const send = marks.find(({ kind, start }) => kind === 'send' && start >= codeEnd);
  if (send) statement.sentBy = readCommand(bytes.toString('utf8', send.start, send.end), substitution);
  return statement;
}
