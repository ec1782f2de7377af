// Rows and keys that appear only as a dump loads: through triggers, INSERT … SELECT and UPDATE.

import type { Dump } from '../../scan/dump.js';
import { readInsertHead } from '../../scan/heads.js';
import type { Column, Opaque, TableSchema } from '../../schema/model.js';
import { Cursor } from '../../sql/cursor.js';
import { lastPart, type QualifiedName } from '../../sql/names.js';
import type { Token } from '../../sql/tokenizer.js';
import { formatCount } from '../../support/format.js';
import type { Census } from './census.js';

/** The server adds rows to `target`, out of those of `sources`. */
export interface Feed {
  target: TableSchema;
  sources: TableSchema[];
  /** For a trigger: the column of the inserted row that each column of the target is a copy of. */
  copies: Map<Column, Column>;
  /** Such as `the trigger at line 12`. */
  cause: string;
}

export class ServerWrites {
  readonly feeds: Feed[] = [];
  /** The columns that an UPDATE sets, each with the statement's line. */
  readonly updated = new Map<Column, number>();

  constructor(
    private readonly dump: Dump,
    private readonly census: Census,
  ) {
    const { opaque, unapplied } = census.schema;
    for (const statement of opaque) {
      if (statement.type === 'CREATE_TRIGGER') this.readTrigger(statement);
    }
    for (const statement of unapplied) {
      const table = statement.table && census.schema.byTable.get(statement.table);
      if (table && statement.type === 'UPDATE') this.readUpdate(statement, table);
      else if (table && !/^(DELETE|TRUNCATE|DROP)/.test(statement.type)) this.readQuery(statement, table);
    }
  }

  private cursorOf(sql: string): Cursor {
    const { syntax, initialSession } = this.dump.dialect;
    return new Cursor(Buffer.from(sql), syntax, initialSession);
  }

  private tokensOf(sql: string): Token[] {
    const cursor = this.cursorOf(sql);
    while (!cursor.done) cursor.next();
    return cursor.tokensSince(0);
  }

  /** A name inside a body is looked up as the body runs, so the table beside `near` is the best guess. */
  private tableNamed(name: QualifiedName, near: TableSchema): TableSchema | undefined {
    const { database, schema } = near.table;
    const table = this.dump.registry.find(name, { ...this.dump.dialect.initialSession, database, schema });
    return table?.isTable ? this.census.schema.byTable.get(table) : undefined;
  }

  private readUpdate({ sql, line }: Opaque, table: TableSchema): void {
    const cursor = this.cursorOf(sql);
    for (cursor.skipTo('SET'); cursor.acceptAny('SET', ','); cursor.skipTo(',', 'WHERE', 'FROM')) {
      const names = cursor.identifierList() ?? cursor.qualifiedName()?.slice(-1) ?? [];
      if (cursor.at('=', 'NULL')) continue;
      for (const column of names.flatMap(({ text }) => table.column(text) ?? [])) this.updated.set(column, line);
    }
  }

  private readQuery({ sql, line, type }: Opaque, target: TableSchema): void {
    const cursor = this.cursorOf(sql);
    const sources: TableSchema[] = [];
    while (!cursor.done) {
      const name = ['FROM', 'JOIN', 'USING'].includes(cursor.next().key) ? cursor.qualifiedName() : undefined;
      const source = name && this.tableNamed(name, target);
      if (source) sources.push(source);
    }
    const cause = `the ${type.replaceAll('_', ' ')} at line ${formatCount(line)}`;
    this.feeds.push({ target, sources, copies: new Map(), cause });
  }

  private readTrigger({ sql, line, table }: Opaque): void {
    const source = table && this.census.schema.byTable.get(table);
    if (!source || line > (this.census.lastLines.get(source.table) ?? 0)) return;
    const cursor = this.cursorOf(sql);
    // The first INSERT of a trigger that fires on one is its event.
    if (!cursor.skipTo('INSERT', 'BEGIN') || !cursor.accept('INSERT') || cursor.key === 'INTO') return;
    for (const body of [cursor, ...this.functionBodies(sql)]) {
      while (!body.done) {
        if (body.key !== 'INSERT' && body.key !== 'REPLACE') body.next();
        else this.readInsert(body, source, `the trigger at line ${formatCount(line)}`);
      }
    }
  }

  /** The text of the function that a trigger executes. */
  private functionBodies(trigger: string): Cursor[] {
    const cursor = this.cursorOf(trigger);
    if (!cursor.skipTo('EXECUTE') || !cursor.accept('EXECUTE') || !cursor.acceptAny('FUNCTION', 'PROCEDURE')) return [];
    const name = cursor.qualifiedName();
    const wanted = name && lastPart(name).text.toLowerCase();
    return this.census.schema.opaque
      .filter((each) => each.type === 'CREATE_FUNCTION' && each.name?.toLowerCase() === wanted)
      .flatMap(({ sql }) => this.tokensOf(sql).filter((token) => token.kind === 'string'))
      .map((token) => this.cursorOf(token.text));
  }

  private readInsert(cursor: Cursor, source: TableSchema, cause: string): void {
    const { tableName, head } = readInsertHead(cursor);
    const target = tableName && this.tableNamed(tableName, source);
    if (!target) return;
    const columns = head?.columns?.map(({ text }) => target.column(text)) ?? target.columns;
    const copies = new Map<Column, Column>();
    const isQuery = cursor.accept('SELECT');
    const hasValues = isQuery || cursor.accept('VALUES', '(');
    for (const column of hasValues ? columns : []) {
      const start = cursor.index;
      cursor.skipTo(',', 'FROM', ';');
      const copied = copiedName(cursor.tokensSince(start), isQuery);
      const original = copied === undefined ? undefined : source.column(copied);
      if (column && original) copies.set(column, original);
      if (!cursor.accept(',')) break;
    }
    this.feeds.push({ target, sources: [source], copies, cause });
  }
}

/** The column in `NEW.id` or `:NEW.id`, or in a query's `id` or `i.id`. */
function copiedName(tokens: Token[], isQuery: boolean): string | undefined {
  const before = tokens.slice(0, -1).map((token) => token.key);
  const isCopy = isQuery
    ? before.length === 0 || (before.length === 2 && before[1] === '.')
    : /^:?NEW\.$/.test(before.join(''));
  const last = tokens.at(-1);
  return isCopy && (last?.kind === 'word' || last?.kind === 'name') ? last.text : undefined;
}
