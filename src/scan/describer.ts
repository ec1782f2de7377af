import type { ScriptDialect } from '../dialects/dialect.js';
import { Cursor } from '../sql/cursor.js';
import { lastPart } from '../sql/names.js';
import type { Session } from '../sql/session.js';
import { classify } from './classify.js';
import { describeInsertHead } from './heads.js';
import type { Description } from './statement.js';

const MAX_CACHED_BYTES = 4 << 20;

const CLIENT_MESSAGE =
  /^((\S*(mysqldump|mariadb-dump|mysqlpump|pg_dump|pg_dumpall)(\.exe)?|warning|notice|error|stdin): |(enter )?password:)/i;

/** Returns whether a line is one that the dump tool meant for the terminal, and that `2>&1` put above the dump. */
export function isClientMessage(line: string): boolean {
  return CLIENT_MESSAGE.test(line);
}

/** Reads what statements are and what they do to the session. It caches INSERT heads, since dumps repeat them. */
export class StatementDescriber {
  private readonly heads = new Map<string, Description | undefined>();
  private cachedBytes = 0;

  constructor(readonly dialect: ScriptDialect) {}

  /** Describes `INSERT … VALUES`, given as Latin-1 text. Returns undefined if its rows are not a table's. */
  describeHead(text: string, session: Session): Description | undefined {
    const key = session.encoding === undefined ? text : `${text}${session.encoding}`;
    const known = this.heads.get(key);
    if (known || this.heads.has(key)) return known;
    this.cachedBytes += key.length + 200;
    if (this.cachedBytes > MAX_CACHED_BYTES) {
      this.heads.clear();
      this.cachedBytes = 0;
    }
    const cursor = new Cursor(Buffer.from(text, 'latin1'), this.dialect.syntax, session);
    const head = describeInsertHead(cursor);
    const isCatalog = head.tableName && this.dialect.catalogTables?.test(lastPart(head.tableName).text);
    const hasRows = head.head && cursor.acceptAny('VALUES', 'VALUE') && cursor.done && !isCatalog;
    const description: Description | undefined = hasRows ? { ...head, role: 'rows' } : undefined;
    this.heads.set(key, description);
    return description;
  }

  describe(code: Buffer, session: Session, isDirective: boolean): [Description, after: Session] {
    if (isDirective && isClientMessage(code.toString('latin1', 0, 256)))
      return [{ type: 'CLIENT_MESSAGE', role: 'comment' }, session];
    const cursor = new Cursor(code, this.dialect.syntax, session);
    const set = this.dialect.applySetting?.(cursor);
    cursor.index = 0;
    let description = classify(cursor, this.dialect);
    if (isDirective && description.role !== 'rows' && description.role !== 'database') {
      description = { type: 'DIRECTIVE', role: 'other' };
    }
    if (description.role === 'transaction')
      return [description, { ...session, inTransaction: description.type === 'BEGIN' }];
    if (!set) return [description, session];
    if (description.role === 'load') return [description, set];
    const selectsDatabase = description.role === 'database' || set.databaseSql !== session.databaseSql;
    return [{ type: description.type, role: selectsDatabase ? 'database' : 'setting' }, set];
  }
}
