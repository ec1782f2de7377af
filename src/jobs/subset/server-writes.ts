// Rows and keys that appear only as a dump loads: through triggers, INSERT … SELECT and UPDATE.

import type { Survey } from '../../rows/survey.js';
import type { Dump } from '../../scan/dump.js';
import type { Column, Opaque, TableSchema } from '../../schema/model.js';
import { UTF8 } from '../../sql/encoding.js';
import { lastPart, type QualifiedName } from '../../sql/names.js';
import type { Session } from '../../sql/session.js';
import { formatCount } from '../../support/format.js';
import { saysUnparsed, stringsIn, tableNamesIn } from '../../syntax/inspect.js';
import { SqlParser } from '../../syntax/parse.js';
import type { Block, Call, Expression, Insert } from '../../syntax/tree/index.js';

/** The server adds rows to `target`, out of those of `sources`. */
export interface ServerInsert {
  target: TableSchema;
  sources: TableSchema[];
  /** For a trigger: the column of the inserted row that each column of the target is a copy of. */
  copies: Map<Column, Column>;
  /** The statement that adds the rows, in words such as `the trigger at line 12`. */
  cause: string;
}

export class ServerWrites {
  readonly inserts: ServerInsert[] = [];
  /** The columns that an UPDATE sets, each with the statement's line. */
  readonly updated = new Map<Column, number>();

  constructor(
    private readonly dump: Dump,
    private readonly survey: Survey,
  ) {
    const { opaque, unapplied } = survey.schema;
    for (const statement of opaque) {
      if (statement.type === 'CREATE_TRIGGER') this.readTrigger(statement);
    }
    for (const { table: name, type, line, change } of unapplied) {
      const table = name && survey.schema.byTable.get(name);
      if (!table) continue;
      const columns = change.assigned.flatMap(({ column, toNull }) => (toNull ? [] : (table.column(column) ?? [])));
      for (const column of columns) this.updated.set(column, line);
      if (type === 'UPDATE' || change.removesAll || type === 'DELETE') continue;
      const sources = change.sources.flatMap((source) => this.tableNamed(source, table) ?? []);
      this.inserts.push({
        target: table,
        sources,
        copies: new Map(),
        cause: `the ${type.replaceAll('_', ' ')} at line ${formatCount(line)}`,
      });
    }
  }

  private parserOf(sql: string, session: Session): SqlParser {
    return new SqlParser(Buffer.from(sql), this.dump.dialect, { ...session, encoding: UTF8 });
  }

  /** A name inside a body is looked up as the body runs, so the table beside `near` is the best guess. */
  private tableNamed(name: QualifiedName, near: TableSchema): TableSchema | undefined {
    const { database, schema } = near.table;
    const table = this.dump.registry.find(name, { ...this.dump.dialect.initialSession, database, schema });
    return table?.isTable ? this.survey.schema.byTable.get(table) : undefined;
  }

  private readTrigger({ sql, line, table, session }: Opaque): void {
    const source = table && this.survey.schema.byTable.get(table);
    if (!source || line > (this.survey.lastRowLines.get(source.table) ?? 0)) return;
    const tree = this.parserOf(sql, session).asStatement();
    if (tree.kind === 'create trigger' && !tree.events.some(({ event }) => event === 'INSERT')) return;
    // A trigger whose head is not understood may fire on anything.
    const body = tree.kind === 'create trigger' ? tree.body : this.parserOf(sql, session).asBlock();
    const cause = `the trigger at line ${formatCount(line)}`;
    for (const step of (body.kind === 'call' ? this.bodiesOf(body) : [body]).flatMap(({ steps }) => steps)) {
      const mayInsert =
        step.kind === 'merge' || (step.kind === 'unparsed' && saysUnparsed(step, 'INSERT', 'REPLACE INTO'));
      const names = mayInsert ? tableNamesIn(step.kind === 'merge' ? step.table : step) : [];
      for (const name of step.kind === 'insert' ? [step.head.table] : names) {
        const target = this.tableNamed(name, source);
        if (!target || (mayInsert && target === source)) continue;
        this.inserts.push({
          target,
          sources: [source],
          copies: step.kind === 'insert' ? copiesIn(step, source, target) : new Map(),
          cause,
        });
      }
    }
  }

  /** The code of the function that a trigger executes, and of its overloads. */
  private bodiesOf({ name }: Call): Block[] {
    const wanted = lastPart(name).text.toLowerCase();
    const functions = this.survey.schema.opaque.filter(
      (each) => each.type === 'CREATE_FUNCTION' && each.name?.toLowerCase() === wanted,
    );
    return functions.flatMap(({ sql, session }) =>
      stringsIn(this.parserOf(sql, session).asStatement()).map((code) => this.parserOf(code, session).asBlock()),
    );
  }
}

/** The columns that an INSERT fills with `NEW.id` or `:NEW.id`, or with a query's `id` or `i.id`. */
function copiesIn({ head, rows }: Insert, source: TableSchema, target: TableSchema): Map<Column, Column> {
  const copies = new Map<Column, Column>();
  const body = Array.isArray(rows) ? undefined : rows?.body;
  const columns = head.columns?.map(({ text }) => target.column(text)) ?? target.columns;
  let values: Expression[] = [];
  if (body?.kind === 'select') values = body.items.map(({ value }) => value);
  if (body?.kind === 'values') values = body.rows[0]!;
  for (const [at, value] of values.entries()) {
    if (value.kind !== 'name' && value.kind !== 'variable') continue;
    const isCopy = body?.kind === 'select' || (value.name.length === 2 && value.name[0]!.text.toUpperCase() === 'NEW');
    const [column, original] = [columns[at], source.column(value.name.at(-1)?.text ?? '')];
    if (isCopy && column && original) copies.set(column, original);
  }
  return copies;
}
