import { lineageOf, type Relation } from '../../schema/graph.js';
import type { Column, TableSchema } from '../../schema/model.js';
import { nameText } from '../../sql/names.js';

export interface DiagramColumn {
  name: string;
  /** The type, as the dump writes it. */
  type: string;
  is_primary_key: boolean;
  is_foreign_key: boolean;
  /** The column is a unique key by itself, other than the primary key. */
  is_unique: boolean;
  is_nullable: boolean;
  references_table: string | null;
  references_column: string | null;
}

export interface DiagramTable {
  name: string;
  columns: DiagramColumn[];
}

/** One foreign key, from the child to the parent. */
export interface Relationship {
  name: string | null;
  from_table: string;
  /** The child's column. The columns of a composite key are joined by `, `. */
  from_column: string;
  from_columns: string[];
  to_table: string;
  to_column: string;
  to_columns: string[];
  /** The cardinality is `OneToOne` where the child's columns are unique. */
  cardinality: 'ManyToOne' | 'OneToOne';
  /** A child row may have no parent. */
  is_optional: boolean;
}

export interface Diagram {
  tables: DiagramTable[];
  relationships: Relationship[];
  stats: { table_count: number; column_count: number; relationship_count: number };
}

export type Direction = 'lr' | 'tb';

const namesOf = (columns: readonly Column[]): string[] => columns.map(({ name }) => name);

function describeColumn(column: Column, table: TableSchema): DiagramColumn {
  const isThis = ({ stored }: Column) => stored === column.stored;
  const keys = lineageOf(table).flatMap(({ foreignKeys }) => foreignKeys);
  const key = keys.find(({ columns }) => columns.some(isThis));
  const place = key?.columns.findIndex(isThis) ?? 0;
  const { primaryKey = [] } = table;
  const isWholePrimary = primaryKey.length === 1 && primaryKey.includes(column);
  return {
    name: column.name,
    type: column.type.written,
    is_primary_key: primaryKey.includes(column),
    is_foreign_key: key !== undefined,
    is_unique: !isWholePrimary && table.uniqueKeys.some((unique) => unique.length === 1 && unique[0] === column),
    is_nullable: column.nullable && !primaryKey.includes(column),
    references_table: key ? (key.parent?.name ?? nameText(key.parentName)) : null,
    references_column: key?.parentColumns?.[place]?.name ?? key?.parentColumnNames[place]?.text ?? null,
  };
}

function describeRelation({ key, child, parent, columns, parentColumns }: Relation): Relationship {
  const isUnique = child.uniqueKeys.some((unique) => unique.every((column) => columns.includes(column)));
  return {
    name: key.name ?? null,
    from_table: child.name,
    from_column: namesOf(columns).join(', '),
    from_columns: namesOf(columns),
    to_table: parent.name,
    to_column: namesOf(parentColumns).join(', '),
    to_columns: namesOf(parentColumns),
    cardinality: isUnique ? 'OneToOne' : 'ManyToOne',
    is_optional: columns.some((column) => column.nullable && !child.primaryKey?.includes(column)),
  };
}

export function diagramOf(tables: readonly TableSchema[], relations: readonly Relation[]): Diagram {
  const described = tables.map((table) => ({
    name: table.name,
    columns: table.columns.map((column) => describeColumn(column, table)),
  }));
  return {
    tables: described,
    relationships: relations.map(describeRelation),
    stats: {
      table_count: tables.length,
      column_count: described.reduce((sum, { columns }) => sum + columns.length, 0),
      relationship_count: relations.length,
    },
  };
}

/** Returns whichever of `PK`, `FK` and `UK` apply to a column. */
export function keyMarks(column: DiagramColumn): string[] {
  const marks = { PK: column.is_primary_key, FK: column.is_foreign_key, UK: column.is_unique };
  return Object.entries(marks).flatMap(([mark, holds]) => (holds ? mark : []));
}

/** A relationship as indexes: of its two tables, and of the first column at each end. */
export interface DiagramLink {
  relationship: Relationship;
  from: number;
  fromRow: number;
  to: number;
  toRow: number;
}

export function linksOf({ tables, relationships }: Diagram): DiagramLink[] {
  const indexes = new Map(tables.map(({ name }, index) => [name, index]));
  const rowOf = (table: number, [first]: string[]) =>
    Math.max(
      tables[table]!.columns.findIndex(({ name }) => name === first),
      0,
    );
  return relationships.map((relationship) => {
    const from = indexes.get(relationship.from_table)!;
    const to = indexes.get(relationship.to_table)!;
    return {
      relationship,
      from,
      fromRow: rowOf(from, relationship.from_columns),
      to,
      toRow: rowOf(to, relationship.to_columns),
    };
  });
}
