import type { ScriptDialect } from '../dialects/dialect.js';
import type { Fault, SyntaxCheck } from '../dialects/parts/syntax-check.js';
import { Lexeme, Lexer } from '../sql/lexer.js';
import type { Session } from '../sql/session.js';
import { Tokenizer } from '../sql/tokenizer.js';

/** A fault's offset in bytes, and its message. */
type Finding = [offset: number, message: string];

/** Finds an unbalanced parenthesis with the lexer alone, which is cheaper than tokenizing the rows of a dump. */
function findUnbalanced(bytes: Buffer, dialect: ScriptDialect, session: Session): Finding | undefined {
  const lexer = new Lexer(dialect.syntax, { bytes, end: bytes.length, final: true }, session, false);
  const open: number[] = [];
  for (let lexeme = lexer.next(); lexeme !== Lexeme.None; lexeme = lexer.next()) {
    if (lexeme !== Lexeme.Symbol) continue;
    const at = lexer.position - 1;
    if (bytes[at] === 0x28) open.push(at);
    if (bytes[at] === 0x29 && open.pop() === undefined) return [at, 'this ")" closes nothing'];
  }
  return open.length > 0 ? [open.at(-1)!, 'unclosed parenthesis'] : undefined;
}

function findOpenBlock(tokenizer: Tokenizer, type: string, rules: SyntaxCheck): Finding | undefined {
  const open: { key: string; start: number }[] = [];
  let previous = '';
  for (let token = tokenizer.next(); token.kind !== 'end'; ) {
    const next = tokenizer.next();
    const key = previous === '.' ? '' : token.key;
    if (key === 'BEGIN' ? rules.opensBlock?.(next.key, type) : key === 'CASE' && previous !== 'END') open.push(token);
    if (key === 'END' && (open.at(-1)?.key === 'CASE' || !rules.otherEnds?.includes(next.key))) open.pop();
    previous = token.key;
    token = next;
  }
  const opener = open.at(-1);
  return opener && [opener.start, `unclosed block: this ${opener.key} has no END`];
}

/** Checks a statement's parentheses and blocks. */
export function lexicalFault(text: string, type: string, dialect: ScriptDialect, session: Session): Fault | undefined {
  const bytes = Buffer.from(text);
  const rules = dialect.syntaxCheck;
  let finding = findUnbalanced(bytes, dialect, session);
  if (rules.opensBlock && type !== 'INSERT')
    finding ??= findOpenBlock(new Tokenizer(bytes, dialect.syntax, session), type, rules);
  return finding && { index: bytes.toString('utf8', 0, finding[0]).length, message: finding[1] };
}
