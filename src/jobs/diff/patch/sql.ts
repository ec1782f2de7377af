import { literalsOf, quoteName } from '../../../dialects/literals.js';
import type {
  AlterStatements,
  ColumnState,
  IndexState,
  PatchedTable,
} from '../../../dialects/parts/alter-statements.js';
import { collationIn } from '../../../keys/key.js';
import type { Table } from '../../../scan/tables.js';
import type { Column, ForeignKey, Index, IndexPart, Sequence, TableSchema } from '../../../schema/model.js';
import type { Identifier } from '../../../sql/names.js';
import { type QualifiedName, storedName } from '../../../sql/names.js';
import type { Notation } from '../../../sql/notation.js';
import { nameNode, quoted, verbatim } from '../../../syntax/build.js';
import type { SqlPrinter } from '../../../syntax/printer/statements.js';
import type { IndexElement, Reference } from '../../../syntax/tree/index.js';
import type { Sides } from '../sides.js';
import { hasSeveralDatabases } from '../sides.js';

/** Puts the schema model into the terms that a dialect's `AlterStatements` and its printer take. */
export class PatchSql {
  readonly alterStatements: AlterStatements;
  readonly notation: Notation;
  private readonly namesDatabases: boolean;
  private readonly sequences: Map<Sequence, Table>;

  constructor(
    readonly sides: Sides,
    readonly printer: SqlPrinter,
  ) {
    const { dialect } = sides.after.dump;
    this.alterStatements = sides.after.alterStatements;
    this.notation = literalsOf(dialect);
    this.namesDatabases = hasSeveralDatabases(sides);
    const sequences = [...sides.before.schema.sequences, ...sides.after.schema.sequences];
    this.sequences = new Map(sequences.map(([name, sequence]) => [sequence, name]));
  }

  quote(stored: string): string {
    return quoteName(this.sides.after.dump.dialect, stored);
  }

  /** Returns a constraint's name as the server stores it. */
  constraintName(name: string, table: TableSchema): Identifier {
    const { naming } = this.sides.after.dump.dialect;
    const isQuoted = [this.sides.before, this.sides.after].some(({ definitions }) => definitions.isQuoted(table, name));
    return quoted(storedName({ text: name, quoted: isQuoted }, naming));
  }

  path(name: QualifiedName): QualifiedName {
    const { naming } = this.sides.after.dump.dialect;
    const parts = naming.qualifier === 'database' && !this.namesDatabases ? name.slice(-1) : name;
    return parts.map((part) => quoted(storedName(part, naming)));
  }

  table({ database, schema, stored, written }: Table): PatchedTable {
    const { defaultSchema } = this.sides.after.dump.dialect.naming;
    const namesSchema = written.length > 1 || schema !== defaultSchema || this.namesDatabases;
    const parts = [this.namesDatabases ? database : undefined, namesSchema ? schema : undefined];
    const path = [...parts.flatMap((part) => part || []), stored].map(quoted);
    return { path, name: this.printer.name(path), stored };
  }

  column(table: TableSchema, column: Column): ColumnState {
    const { identity, generated } = column;
    const sequence = identity && this.sequences.get(identity);
    return {
      name: quoted(column.stored),
      type: column.type,
      charset: column.charset,
      collation: collationIn(table, column),
      nullable: column.nullable,
      notNullName: column.notNullName === undefined ? undefined : this.constraintName(column.notNullName, table),
      default: column.default?.sql,
      onUpdate: column.onUpdate?.sql,
      generated: generated && { sql: generated.expression.sql, stored: generated.stored },
      identity: identity && {
        ...identity,
        clause: column.identityClause,
        sequence: sequence && this.table(sequence).name,
      },
      comment: column.comment,
      invisible: column.invisible,
    };
  }

  index(table: TableSchema, { name, role, parts, where, method }: Index): IndexState {
    const element = ({ column, expression, prefix, collation, descending }: IndexPart): IndexElement => ({
      kind: 'index element',
      value: column ? nameNode(column.stored) : verbatim(expression!.sql),
      prefix,
      collation: collation === undefined ? undefined : [quoted(collation)],
      descending,
    });
    const given = name === undefined ? undefined : this.constraintName(name, table);
    return { name: given, role, parts: parts.map(element), where: where && verbatim(where.sql), method };
  }

  foreignKey(key: ForeignKey, name: Identifier | undefined): Reference {
    const { naming } = this.sides.after.dump.dialect;
    const parentColumns =
      key.parentColumns?.map(({ stored }) => stored) ??
      key.parentColumnNames.map((column) => storedName(column, naming));
    return {
      kind: 'foreign key',
      name,
      columns: key.columns.map(({ stored }) => quoted(stored)),
      parent: key.parent ? this.table(key.parent.table).path : this.path(key.parentName),
      parentColumns: parentColumns.length > 0 ? parentColumns.map(quoted) : undefined,
      onDelete: key.onDelete,
      onUpdate: key.onUpdate,
      states: key.deferred ? ['DEFERRABLE', 'INITIALLY DEFERRED'] : [],
    };
  }
}
