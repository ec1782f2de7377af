import type { LoadRules } from '../../dialects/parts/loading.js';
import type { Dump } from '../../scan/dump.js';
import type { Statement, TextPiece } from '../../scan/statement.js';
import { saysUnparsed, valueNamesIn } from '../../syntax/inspect.js';
import type { StatementTree, TreeNode } from '../../syntax/tree/index.js';
import type { Placement } from './block.js';

/** What a statement that only serves the session means for those around it. */
export interface Framing extends Pick<Placement, 'barrier'> {
  /** The brackets that the statement opens: `transaction`, `delimiter`, or a variable in which a setting is saved. */
  opens?: string[];
  closes?: string[];
  /** The statement changes nothing, and goes with the one after it. */
  isRemark?: boolean;
  /** The statement may read what the one before it left. */
  followsPrevious?: boolean;
}

const FIRM: Framing = { barrier: 'firm' };
const REMARK: Framing = { isRemark: true };

const PASSING_SETTINGS = ['SET LOCAL', 'SET CONSTRAINT', 'SET CONSTRAINTS', 'SET TRANSACTION', 'SET STATEMENT'];

export const isUserVariable = (name: string): boolean => /^@[^@]/.test(name);

const userVariablesIn = (tree: TreeNode): string[] =>
  valueNamesIn(tree)
    .map((name) => name[0]!.text.toLowerCase())
    .filter(isUserVariable);

/**
 * Tells whether a statement makes a new setting that cannot be taken back and may harm statements written before it.
 */
function isLasting({ session, sessionAfter }: Statement, { harmlessSettings }: LoadRules): boolean {
  return [...sessionAfter.settings].some(([key, { undo, scriptOnly, value }]) => {
    return !session.settings.has(key) && !undo && !scriptOnly && !harmlessSettings?.test(`${key}=${value}`);
  });
}

function frameSetting(statement: Statement, tree: StatementTree, loading: LoadRules): Framing {
  const { session, sessionAfter } = statement;
  if (session.delimiter !== sessionAfter.delimiter) {
    return sessionAfter.delimiter === ';' ? { closes: ['delimiter'] } : { opens: ['delimiter'] };
  }
  // Settings such as SET LOCAL last until the transaction ends, and the session does not record them.
  const assignments = tree.kind === 'set' ? tree.assignments : [];
  if (assignments[0]?.scope === 'LOCAL' || saysUnparsed(tree, ...PASSING_SETTINGS)) return FIRM;
  const opens = !session.inTransaction && sessionAfter.inTransaction ? ['transaction'] : [];
  const closes = session.inTransaction && !sessionAfter.inTransaction ? ['transaction'] : [];
  if (tree.kind !== 'set' && userVariablesIn(tree).length > 0) return { ...FIRM, followsPrevious: true };
  for (const { targets, value } of assignments) {
    const saved = targets.flatMap(userVariablesIn);
    const isSetting = value.kind === 'variable' && value.name[0]?.text.startsWith('@@');
    if (saved.length > 0 && !isSetting) return { ...FIRM, followsPrevious: true };
    opens.push(...saved);
    closes.push(...userVariablesIn(value));
  }
  const isRemark = session === sessionAfter && opens.length + closes.length === 0;
  return { opens, closes, isRemark, barrier: isLasting(statement, loading) ? 'setting' : undefined };
}

/** Another database can be left and entered again, unless it takes a new connection or the first has no name. */
function frameDatabase({ type, session }: Statement): Framing {
  const isPassable = type === 'USE' ? session.databaseSql !== undefined : type.startsWith('CREATE_');
  return isPassable ? {} : FIRM;
}

/** Says how a statement frames others. One that does work of its own has no framing. */
export function framingOf(piece: TextPiece, dump: Dump, loading: LoadRules): Framing | undefined {
  const { statement, bytes, codeStart, codeEnd } = piece;
  switch (statement.role) {
    case 'comment':
    case 'separator':
      return REMARK;
    case 'setting':
      return frameSetting(statement, dump.tree(piece), loading);
    case 'database':
      return frameDatabase(statement);
    case 'transaction':
      if (statement.type === 'BEGIN') return { opens: ['transaction'] };
      return { closes: ['transaction'], barrier: statement.type === 'COMMIT' ? undefined : 'firm' };
    case 'block':
      return statement.block ? {} : FIRM;
    default:
      if (statement.isDirective)
        return loading.remarks?.test(bytes.toString('latin1', codeStart, codeEnd)) ? REMARK : FIRM;
      return statement.type === 'PRINT' || statement.type === 'RAISERROR' ? REMARK : undefined;
  }
}
