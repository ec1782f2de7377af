import type { Dialect } from '../dialects/dialect.js';
import type { Session, Setting } from '../sql/session.js';

/**
 * What a replayed session is for. `table` is for statements that are restored without the rest of their script, into
 * whatever database the user names. `script` continues the script itself in a new connection.
 */
export type ReplayScope = 'table' | 'script';

function carried(session: Session, scope: ReplayScope): Map<string, Setting> {
  return new Map([...session.settings].filter(([, setting]) => scope === 'script' || !setting.scriptOnly));
}

function settingLines(from: Session, to: Session, scope: ReplayScope): string[] {
  if (from.settings === to.settings) return [];
  const before = carried(from, scope);
  const after = carried(to, scope);
  const dropped = [...before].filter(
    ([key, { sql, mustUndo }]) => !after.has(key) || (mustUndo && after.get(key)?.sql !== sql),
  );
  const lines = dropped.flatMap(([, { undo }]) => undo ?? []);
  // One setting can reset another, so all after the first change are made again.
  let hasChanged = lines.length > 0;
  for (const [key, { sql, mustUndo }] of after) {
    const differs = before.get(key)?.sql !== sql;
    hasChanged ||= differs;
    if (differs || (hasChanged && !mustUndo)) lines.push(sql);
  }
  return lines;
}

/** Follows the session of one new file, and says which lines restore the session that a copied statement ran under. */
export class SessionReplay {
  private session: Session;
  private inTransaction = false;

  constructor(
    private readonly dialect: Dialect,
    private readonly scope: ReplayScope,
  ) {
    this.session = dialect.initialSession;
  }

  /** Returns the lines that must come before a statement that was written under `session`. */
  enter(session: Session): string[] {
    const from = this.session;
    if (session === from) return [];
    const lines = settingLines(from, session, this.scope);
    if (this.scope === 'script' && session.databaseSql && session.databaseSql !== from.databaseSql)
      lines.unshift(session.databaseSql);
    const { begin } = this.dialect.transaction;
    if (session.inTransaction && !this.inTransaction && begin) {
      lines.push(begin);
      this.inTransaction = true;
    }
    this.session = session;
    return this.betweenDelimiters(from.delimiter, lines, session.delimiter);
  }

  /** Notes the session that a statement of the file's own leaves behind. */
  follow(session: Session): void {
    this.session = session;
    if (this.scope === 'script') this.inTransaction = session.inTransaction;
  }

  /** Returns the lines that commit the file's transaction and undo the settings that it must not end with. */
  leave(): string[] {
    const { transaction } = this.dialect;
    const undone = [...carried(this.session, this.scope).values()].filter((setting) => setting.mustUndo);
    const commit = this.inTransaction || transaction.implicit ? [transaction.commit] : [];
    return this.betweenDelimiters(
      this.session.delimiter,
      [...commit, ...undone.flatMap(({ undo }) => undo ?? [])],
      ';',
    );
  }

  private betweenDelimiters(from: string, lines: string[], to: string): string[] {
    if (lines.length === 0) return from === to ? [] : [`DELIMITER ${to}`];
    return [...(from === ';' ? [] : ['DELIMITER ;']), ...lines, ...(to === ';' ? [] : [`DELIMITER ${to}`])];
  }
}
