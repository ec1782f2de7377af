import type { Dump } from '../scan/dump.js';
import type { Piece, Statement, TextPiece } from '../scan/statement.js';
import { decodeText } from '../sql/encoding.js';
import { lastPart } from '../sql/names.js';
import { formatCount, plural, preview } from '../support/format.js';
import { dropsPart, saysInStrings, saysUnparsed } from '../syntax/inspect.js';
import { addsRows } from '../syntax/row-changes.js';
import type { AlterTable, CreateTable, StatementTree } from '../syntax/tree/index.js';
import { applyAlterTable, dropNamed } from './alter-table.js';
import { applySequenceOptions, Context } from './context.js';
import { applyCreateTable } from './create-table.js';
import { type ForeignKey, type Opaque, Schema, type TableSchema } from './model.js';
import {
  applyComment,
  applyCreateIndex,
  applyDeclaration,
  applyDomain,
  applyEnum,
  applyLabel,
  applyView,
} from './objects.js';

/** A dump may hold millions of UPDATEs, so only this many unapplied statements are kept. The rest are counted. */
const MAX_UNAPPLIED = 1000;
const MAX_OPAQUE_BYTES = 32 << 20;

/** The types of statements whose trees the model follows. */
const MODELLED = /^((CREATE|ALTER)_(TABLE|SEQUENCE|TYPE)|CREATE_(INDEX|VIEW|MATERIALIZED_VIEW|DOMAIN)|COMMENT)$/;
const WORK_ON_ROWS = ['UPDATE', 'DELETE', 'INSERT', 'MERGE', 'LOOP', 'WHILE'];

/** Whether an ALTER TABLE opens by dropping a part, as a dump does before it drops the table itself. */
function dropsOnly({ actions: [first] }: AlterTable): boolean {
  return dropsPart(first) || saysUnparsed(first, 'DROP');
}

/** Builds the schema model from a dump's pieces. Give it every piece of one pass, then call `finish`. */
export class SchemaReader {
  readonly schema = new Schema();

  private opaqueBytes = 0;

  constructor(private readonly dump: Dump) {}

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
        if (this.blockChangesRows(piece)) this.keepUnapplied(piece);
        else if (!statement.block) this.keepOpaque(piece);
        break;
      case 'schema':
      case 'counter':
      case 'other':
        if (!statement.isDirective && !this.define(piece, table)) this.keepOpaque(piece);
    }
  }

  /** Links foreign keys to their parents. This may be called again after more pieces. */
  finish(): Schema {
    for (const table of this.schema.tables) {
      if (!this.dump.dialect.values.looseTypes) {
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
    if (addsRows(type)) return true;
    return table ? (schema?.hasRows ?? false) : this.schema.tables.some((each) => each.hasRows);
  }

  /** Tells whether a block may change rows. A loop counts, since it may run its INSERTs any number of times. */
  private blockChangesRows(piece: TextPiece): boolean {
    const { dump } = this;
    const words = dump.parser(piece).asUnparsed();
    const hasQuotedCode = piece.statement.type === 'DO';
    return saysUnparsed(words, ...WORK_ON_ROWS) || (hasQuotedCode && saysInStrings(words, ...WORK_ON_ROWS));
  }

  /** Applies a definition, and returns false if the statement, or a part of it, has no place in the model. */
  private define(piece: TextPiece, known: TableSchema | undefined): boolean {
    const { dump, schema } = this;
    const { statement } = piece;
    const { type, role, line, offset, objectName } = statement;
    if (role === 'schema') schema.offsetsByLine.set(line, offset);
    if (type === 'DROP_TABLE' && known?.hasRows) this.keepUnapplied(piece);
    else if (type === 'DROP_TABLE' && known) schema.byTable.delete(known.table);
    if (type === 'DROP_INDEX') {
      for (const table of known ? [known] : schema.tables) dropNamed(table, objectName?.at(-1)?.text ?? '');
    }
    // Dumps drop what they are about to create.
    if (type.startsWith('DROP_') || type === 'CREATE_SCHEMA') return true;
    const code = piece.bytes.subarray(piece.codeStart, piece.codeEnd);
    const context = new Context(code, statement, schema, dump.registry, dump.dialect);

    if (MODELLED.test(type)) return this.apply(context, dump.tree(piece), piece, known);
    const declaration = dump.dialect.declaration(dump.cursor(piece));
    return declaration !== undefined && applyDeclaration(context, known, declaration);
  }

  private apply(context: Context, tree: StatementTree, piece: TextPiece, known: TableSchema | undefined): boolean {
    switch (tree.kind) {
      case 'create table':
        return this.createTable(context, tree, piece, known);
      case 'alter table':
        if (known?.isDeclared) applyAlterTable(context, known, tree);
        return known?.isDeclared || dropsOnly(tree);
      case 'create index':
        return known !== undefined && applyCreateIndex(context, known, tree);
      case 'create view':
        return applyView(context, tree, context.source({ start: 0, end: piece.codeEnd - piece.codeStart }));
      case 'create sequence':
      case 'alter sequence':
        applySequenceOptions(context.sequenceNamed(tree.name), tree.options);
        return true;
      case 'create enum':
        return applyEnum(context, tree);
      case 'create domain':
        return applyDomain(context, tree);
      case 'add label':
        return applyLabel(context, tree);
      case 'comment':
        return known !== undefined && applyComment(context, known, tree);
      default:
        return false;
    }
  }

  private createTable(context: Context, tree: CreateTable, piece: TextPiece, known: TableSchema | undefined): boolean {
    const { statement } = context;
    if (!statement.table) return false;
    if (known?.isDeclared && tree.ifNotExists) return true;
    if (known?.hasRows) {
      // Rows have been read against the columns that the table had, so those stay.
      const message = `table ${known.name} is created at line ${formatCount(statement.line)}, after rows of it; that definition is not used`;
      this.dump.warnings.add(message, 'late definition', { line: statement.line, table: known.name });
      return false;
    }
    if (applyCreateTable(context, this.schema.of(statement.table, statement.line), tree)) return true;
    if (tree.query) this.keepUnapplied(piece);
    return false;
  }

  private opaqueOf({ statement, bytes, offset, codeStart, codeEnd }: TextPiece, limit: number): Opaque {
    const { type, line, table, objectName, session } = statement;
    const sql = decodeText(bytes.subarray(codeStart, Math.min(codeEnd, codeStart + limit)), session.encoding);
    return { type, line, offset, table, name: objectName && lastPart(objectName).text, sql, session };
  }

  private keepOpaque(piece: TextPiece): void {
    this.opaqueBytes += piece.bytes.length + 100;
    if (this.opaqueBytes <= MAX_OPAQUE_BYTES) this.schema.opaque.push(this.opaqueOf(piece, MAX_OPAQUE_BYTES));
    else
      this.dump.warnings.add(
        `the ${piece.statement.type} at line ${formatCount(piece.statement.line)} is not carried over`,
        'opaque',
        { line: piece.statement.line },
      );
  }

  private keepUnapplied(piece: TextPiece): void {
    if (this.schema.unappliedOffsets.push(piece.offset) > MAX_UNAPPLIED) return;
    this.schema.unapplied.push({ ...this.opaqueOf(piece, 4096), change: this.dump.rowChange(piece) });
  }
}

/** Returns one warning for the statements that only a server could apply, if there are any. */
export function unappliedWarning({ unapplied: [first], unappliedCount }: Schema): string | undefined {
  if (!first) return undefined;
  const example = `line ${formatCount(first.line)}: ${preview(first.sql)}`;
  return `rows are read as they are inserted, without ${plural(unappliedCount, 'statement')} that only a server can apply (${example})`;
}
