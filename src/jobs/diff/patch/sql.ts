import { literalsOf, quoteName } from '../../../dialects/literals.js';
import { patchingOf } from '../../../dialects/patching/index.js';
import {
  type ColumnSql,
  type IndexSql,
  type Patching,
  type TableSql,
  words,
} from '../../../dialects/patching/patching.js';
import { collationIn } from '../../../keys/key.js';
import type { Table } from '../../../scan/tables.js';
import type { Column, ForeignKey, Index, IndexPart, Sequence, TableSchema } from '../../../schema/model.js';
import { type QualifiedName, storedName } from '../../../sql/names.js';
import { formatText, type Notation } from '../../../sql/notation.js';
import { hasSeveralDatabases, type Sides } from '../pairs.js';

/** Puts the schema model into the SQL that a dialect's `Patching` takes. */
export class Sql {
  readonly patching: Patching;
  readonly notation: Notation;
  private readonly namesDatabases: boolean;
  private readonly sequences: Map<Sequence, Table>;

  constructor(readonly sides: Sides) {
    const { dialect } = sides.after.dump;
    this.patching = patchingOf(dialect);
    this.notation = literalsOf(dialect);
    this.namesDatabases = hasSeveralDatabases(sides);
    const sequences = [...sides.before.schema.sequences, ...sides.after.schema.sequences];
    this.sequences = new Map(sequences.map(([name, sequence]) => [sequence, name]));
  }

  quote(stored: string): string {
    return quoteName(this.sides.after.dump.dialect, stored);
  }

  /** As the server stores it. */
  constraintName(name: string, table: TableSchema): string {
    const { naming } = this.sides.after.dump.dialect;
    const quoted = [this.sides.before, this.sides.after].some(({ definitions }) => definitions.isQuoted(table, name));
    return this.quote(storedName({ text: name, quoted }, naming));
  }

  path(name: QualifiedName): string {
    const { naming } = this.sides.after.dump.dialect;
    const parts = naming.qualifier === 'database' && !this.namesDatabases ? name.slice(-1) : name;
    return parts.map((part) => this.quote(storedName(part, naming))).join('.');
  }

  text(text: string | undefined): string | undefined {
    return text === undefined ? undefined : formatText(text, this.notation);
  }

  table({ database, schema, stored, written }: Table): TableSql {
    const { defaultSchema } = this.sides.after.dump.dialect.naming;
    const namesSchema = written.length > 1 || schema !== defaultSchema || this.namesDatabases;
    const parts = [this.namesDatabases ? database : undefined, namesSchema ? schema : undefined];
    const qualifier = parts.map((part) => (part ? `${this.quote(part)}.` : '')).join('');
    return { name: qualifier + this.quote(stored), qualifier, stored };
  }

  column(table: TableSchema, column: Column): ColumnSql {
    const { identity, generated } = column;
    const sequence = identity && this.sequences.get(identity);
    return {
      name: this.quote(column.stored),
      type: column.type,
      charset: column.charset,
      collation: collationIn(table, column),
      nullable: column.nullable,
      notNullName: column.notNullName && this.constraintName(column.notNullName, table),
      default: column.default?.sql,
      onUpdate: column.onUpdate?.sql,
      generated: generated && { sql: generated.expression.sql, stored: generated.stored },
      identity: identity && {
        ...identity,
        clause: column.identityClause,
        sequence: sequence && this.table(sequence).name,
      },
      comment: this.text(column.comment),
      invisible: column.invisible,
    };
  }

  index(table: TableSchema, { name, role, parts, where, method }: Index): IndexSql {
    const partSql = ({ column, expression, prefix, collation, descending }: IndexPart): string =>
      words(
        column ? `${this.quote(column.stored)}${prefix ? `(${prefix})` : ''}` : expression?.sql,
        collation && `COLLATE ${this.quote(collation)}`,
        descending && 'DESC',
      );
    return {
      name: name && this.constraintName(name, table),
      role,
      parts: parts.map(partSql),
      where: where?.sql,
      method,
    };
  }

  foreignKey(key: ForeignKey): string {
    const { naming } = this.sides.after.dump.dialect;
    const list = (names: readonly string[]): string => `(${names.map((name) => this.quote(name)).join(', ')})`;
    const parentColumns =
      key.parentColumns?.map(({ stored }) => stored) ?? key.parentColumnNames.map((name) => storedName(name, naming));
    return words(
      `FOREIGN KEY ${list(key.columns.map(({ stored }) => stored))} REFERENCES`,
      key.parent ? this.table(key.parent.table).name : this.path(key.parentName),
      parentColumns.length > 0 && list(parentColumns),
      key.onDelete && `ON DELETE ${key.onDelete}`,
      key.onUpdate && `ON UPDATE ${key.onUpdate}`,
      key.deferred && 'DEFERRABLE INITIALLY DEFERRED',
    );
  }
}
