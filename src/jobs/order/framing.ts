import type { Ordering } from '../../dialects/ordering.js';
import type { Dump } from '../../scan/dump.js';
import type { Statement, TextPiece } from '../../scan/statement.js';
import type { Cursor } from '../../sql/cursor.js';
import type { Placement } from './block.js';

/** What a statement that only serves the session means for those around it. */
export interface Framing extends Pick<Placement, 'barrier'> {
  /** Brackets, by name: `transaction`, `delimiter`, or a variable in which a setting is saved. */
  opens?: string[];
  closes?: string[];
  /** It changes nothing, and goes with the statement after it. */
  isRemark?: boolean;
  /** It may read what the statement before it left. */
  followsPrevious?: boolean;
}

const FIRM: Framing = { barrier: 'firm' };
const REMARK: Framing = { isRemark: true };

export const isUserVariable = (name: string): boolean => /^@[^@]/.test(name);

/** Whether it makes a setting that nothing can take back, for the sake of a statement that was written before it. */
function isLasting({ session, sessionAfter }: Statement, { harmlessSettings }: Ordering): boolean {
  return [...sessionAfter.settings].some(([key, { undo, scriptOnly, value }]) => {
    return !session.settings.has(key) && !undo && !scriptOnly && !harmlessSettings?.test(`${key}=${value}`);
  });
}

function frameSetting(statement: Statement, cursor: Cursor, ordering: Ordering): Framing {
  const { session, sessionAfter } = statement;
  if (session.delimiter !== sessionAfter.delimiter) {
    return sessionAfter.delimiter === ';' ? { closes: ['delimiter'] } : { opens: ['delimiter'] };
  }
  // These last until the transaction ends, and the session does not record them.
  if (/^(LOCAL|CONSTRAINTS?|TRANSACTION|STATEMENT)$/.test(cursor.peek(1).key)) return FIRM;
  const opens = !session.inTransaction && sessionAfter.inTransaction ? ['transaction'] : [];
  const closes = session.inTransaction && !sessionAfter.inTransaction ? ['transaction'] : [];
  while (!cursor.done) {
    const name = cursor.next().key.toLowerCase();
    if (!isUserVariable(name)) continue;
    if (!cursor.acceptAny('=', ':=')) closes.push(name);
    else if (cursor.key.startsWith('@@')) opens.push(name);
    else return { ...FIRM, followsPrevious: true };
  }
  const isRemark = session === sessionAfter && opens.length + closes.length === 0;
  return { opens, closes, isRemark, barrier: isLasting(statement, ordering) ? 'setting' : undefined };
}

/** Another database can be left and entered again, unless it takes a new connection or the first has no name. */
function frameDatabase({ type, session }: Statement): Framing {
  const isPassable = type === 'USE' ? session.databaseSql !== undefined : type.startsWith('CREATE_');
  return isPassable ? {} : FIRM;
}

/** Nothing for a statement that does work of its own. */
export function framingOf(piece: TextPiece, dump: Dump, ordering: Ordering): Framing | undefined {
  const { statement, bytes, codeStart, codeEnd } = piece;
  switch (statement.role) {
    case 'comment':
    case 'separator':
      return REMARK;
    case 'setting':
      return frameSetting(statement, dump.cursor(piece), ordering);
    case 'database':
      return frameDatabase(statement);
    case 'transaction':
      if (statement.type === 'BEGIN') return { opens: ['transaction'] };
      return { closes: ['transaction'], barrier: statement.type === 'COMMIT' ? undefined : 'firm' };
    case 'block':
      return statement.block ? {} : FIRM;
    default:
      if (statement.isDirective)
        return ordering.remarks?.test(bytes.toString('latin1', codeStart, codeEnd)) ? REMARK : FIRM;
      return statement.type === 'PRINT' || statement.type === 'RAISERROR' ? REMARK : undefined;
  }
}
