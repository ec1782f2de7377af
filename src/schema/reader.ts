import { type Reading, readingOf } from '../dialects/reading.js';
import type { Dump } from '../scan/dump.js';
import type { Piece, Statement, TextPiece } from '../scan/statement.js';
import { decodeText } from '../sql/encoding.js';
import { lastPart } from '../sql/names.js';
import { formatCount, plural, preview } from '../support/format.js';
import { dropNamed, readAlterTable } from './alter-table.js';
import { Context } from './context.js';
import { readCreateTable } from './create-table.js';
import { type ForeignKey, type Opaque, Schema, type TableSchema } from './model.js';
import {
  readComment,
  readCreateIndex,
  readDeclaration,
  readSequence,
  readUserType,
  readView,
  skipPastName,
} from './objects.js';

/** A dump may hold millions of UPDATEs; the count goes on past this many. */
const MAX_UNAPPLIED = 1000;
const MAX_OPAQUE_BYTES = 32 << 20;

/** Builds the schema model from a dump's pieces. Give it every piece of one pass, then call `finish`. */
export class SchemaReader {
  readonly schema = new Schema();
  private readonly reading: Reading;
  private opaqueBytes = 0;

  constructor(private readonly dump: Dump) {
    this.reading = readingOf(dump.dialect);
  }

  /** Reads a whole pass for its schema alone. */
  static async read(dump: Dump): Promise<Schema> {
    const reader = new SchemaReader(dump);
    for await (const piece of dump.pieces({ splitLongRows: true })) reader.take(piece);
    return reader.finish();
  }

  take(piece: Piece): void {
    const { statement } = piece;
    if (piece.part === 'head' && statement.table) this.schema.of(statement.table, statement.line).hasRows = true;
    if (piece.part !== 'text') return;
    const table = statement.table && this.schema.byTable.get(statement.table);
    switch (statement.role) {
      case 'change':
        if (this.changesRows(statement, table)) this.keepUnapplied(piece);
        break;
      case 'block':
        // The text around a block's inner statements, such as IF NOT EXISTS, only guards them.
        if (/\b(UPDATE|DELETE|INSERT|MERGE|LOOP|WHILE)\b/i.test(this.keywordsOf(piece))) this.keepUnapplied(piece);
        else if (!statement.block) this.keepOpaque(piece);
        break;
      case 'schema':
      case 'counter':
      case 'other':
        if (!statement.isDirective && !this.define(piece, table)) this.keepOpaque(piece);
    }
  }

  /** Links foreign keys to their parents. May be called again after more pieces. */
  finish(): Schema {
    for (const table of this.schema.tables) {
      if (!this.reading.looseTypes) {
        for (const column of table.primaryKey ?? []) column.nullable = false;
      }
      for (const key of table.foreignKeys) this.link(key, table);
    }
    return this.schema;
  }

  private link(key: ForeignKey, child: TableSchema): void {
    const { registry, dialect } = this.dump;
    // MySQL looks for a parent in the child's database.
    const beside =
      dialect.naming.qualifier === 'database' ? { ...key.session, database: child.table.database } : key.session;
    const table =
      registry.find(key.parentName, beside) ?? registry.find(key.parentName, { ...beside, schema: child.table.schema });
    const parent = table?.isTable ? this.schema.byTable.get(table) : undefined;
    const named = key.parentColumnNames.map(({ text }) => parent?.column(text));
    const columns = named.length > 0 ? named : parent?.primaryKey;
    const isWhole = columns?.length === key.columns.length && columns.every((column) => column !== undefined);
    key.parent = isWhole ? parent : undefined;
    key.parentColumns = isWhole ? columns : undefined;
  }

  /** Emptying a table that has no rows yet changes nothing. */
  private changesRows({ type, table }: Statement, schema: TableSchema | undefined): boolean {
    if (table && this.dump.dialect.catalogTables?.test(table.stored)) return false;
    if (/^(INSERT|REPLACE|COPY|LOAD_DATA|MERGE)$/.test(type)) return true;
    return table ? (schema?.hasRows ?? false) : this.schema.tables.some((each) => each.hasRows);
  }

  private keywordsOf(piece: TextPiece): string {
    const cursor = this.dump.cursor(piece);
    const words: string[] = [];
    while (!cursor.done) {
      const token = cursor.next();
      words.push(piece.statement.type === 'DO' ? token.text : token.key);
    }
    return words.join(' ');
  }

  private define(piece: TextPiece, known: TableSchema | undefined): boolean {
    const { dump, schema } = this;
    const { statement } = piece;
    if (statement.role === 'schema') schema.offsetsByLine.set(statement.line, statement.offset);
    // The model keeps tokens, and a token's string is a view of these bytes.
    const cursor = dump.cursor({ ...piece, bytes: Buffer.from(piece.bytes) });
    const context = new Context(cursor, statement, schema, dump.registry, dump.dialect, this.reading);
    switch (statement.type) {
      case 'CREATE_TABLE':
        return this.createTable(context, piece, known);
      case 'ALTER_TABLE':
        if (!known?.isDeclared) return this.dropsOnly(context);
        skipPastName(context, 'TABLE');
        readAlterTable(context, known);
        return true;
      case 'DROP_TABLE':
        if (known?.hasRows) this.keepUnapplied(piece);
        else if (known) schema.byTable.delete(known.table);
        return true;
      case 'CREATE_INDEX':
        return known !== undefined && readCreateIndex(context, known);
      case 'DROP_INDEX':
        for (const table of known ? [known] : schema.tables) dropNamed(table, statement.objectName?.at(-1)?.text ?? '');
        return true;
      case 'CREATE_VIEW':
      case 'CREATE_MATERIALIZED_VIEW':
        return readView(context);
      case 'CREATE_SEQUENCE':
      case 'ALTER_SEQUENCE':
        return readSequence(context);
      case 'CREATE_TYPE':
      case 'CREATE_DOMAIN':
      case 'ALTER_TYPE':
        return readUserType(context);
      case 'COMMENT':
        return known !== undefined && readComment(context, known);
      case 'CREATE_SCHEMA':
        return true;
      default:
        // Dumps drop what they are about to create.
        return statement.type.startsWith('DROP_') || readDeclaration(context, known);
    }
  }

  private dropsOnly(context: Context): boolean {
    skipPastName(context, 'TABLE');
    return context.cursor.key === 'DROP' || context.cursor.peek(3).key === 'DROP';
  }

  private createTable(context: Context, piece: TextPiece, known: TableSchema | undefined): boolean {
    const { cursor, statement } = context;
    if (!statement.table) return false;
    skipPastName(context, 'TABLE');
    const isOptional = cursor.tokensSince(0).some(({ key }) => key === 'EXISTS');
    if (known?.isDeclared && isOptional) return true;
    if (known?.hasRows) {
      // Rows have been read against the columns that it had, so those stay.
      const message = `table ${known.name} is created at line ${formatCount(statement.line)}, after rows of it; that definition is not used`;
      this.dump.warnings.add(message, 'late definition');
      return false;
    }
    if (readCreateTable(context, this.schema.of(statement.table, statement.line))) return true;
    if (cursor.skipTo('SELECT', 'AS')) this.keepUnapplied(piece);
    return false;
  }

  private opaqueOf({ statement, bytes, offset, codeStart, codeEnd }: TextPiece, limit: number): Opaque {
    const { type, line, table, objectName, session } = statement;
    const sql = decodeText(bytes.subarray(codeStart, Math.min(codeEnd, codeStart + limit)), session.encoding);
    return { type, line, offset, table, name: objectName && lastPart(objectName).text, sql };
  }

  private keepOpaque(piece: TextPiece): void {
    this.opaqueBytes += piece.bytes.length + 100;
    if (this.opaqueBytes <= MAX_OPAQUE_BYTES) this.schema.opaque.push(this.opaqueOf(piece, MAX_OPAQUE_BYTES));
    else
      this.dump.warnings.add(
        `the ${piece.statement.type} at line ${formatCount(piece.statement.line)} is not carried over`,
        'opaque',
      );
  }

  private keepUnapplied(piece: TextPiece): void {
    if (this.schema.unappliedOffsets.push(piece.offset) <= MAX_UNAPPLIED)
      this.schema.unapplied.push(this.opaqueOf(piece, 4096));
  }
}

/** One warning for the statements that only a server could apply, if there are any. */
export function unappliedWarning({ unapplied: [first], unappliedCount }: Schema): string | undefined {
  if (!first) return undefined;
  const example = `line ${formatCount(first.line)}: ${preview(first.sql)}`;
  return `rows are read as they are inserted, without ${plural(unappliedCount, 'statement')} that only a server can apply (${example})`;
}
