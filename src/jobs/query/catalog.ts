// These types describe the dump's tables as DuckDB knows them. All of it is plain data, since the cache stores it.

import { NameSpace, sqlName } from '../../duckdb/engine.js';
import type { Dump } from '../../scan/dump.js';
import type { Table } from '../../scan/tables.js';
import type { Column, Schema, TableSchema } from '../../schema/model.js';
import { lastPart, nameText } from '../../sql/names.js';
import { DumpError } from '../../support/errors.js';
import type { QueryNeeds, TableMention } from './needs.js';

/** A row that could not be read, and so is not in its table. */
export interface UnreadRow {
  table: string;
  line: number;
  message: string;
}

export interface CatalogColumn {
  name: string;
  /** The column's type, as the dump writes it. */
  declared: string;
  nullable: boolean;
  isKey: boolean;
  default?: string;
}

export interface CatalogTable {
  /** The table's name as other commands give it. */
  label: string;
  /** The table's schema and name in DuckDB. */
  schema: string;
  name: string;
  /** The bare name means this table, even if another schema has a table of that name. */
  isPreferred: boolean;
  columns: CatalogColumn[];
  foreignKeys: { columns: string[]; parent: string; parentColumns: string[] }[];
  /** The problems that loading the table found. Only the first unread rows are listed. */
  warnings: string[];
  unread: UnreadRow[];
  unreadCount: number;
}

export interface DuckdbCatalog {
  tables: CatalogTable[];
  views: string[];
  warnings: string[];
}

/** The name of a database file without its extension, which DuckDB makes the name of the database. */
export const DATABASE = 'sql_splitter';
const MAIN = 'main';
const RESERVED = [DATABASE, 'memory', 'system', 'temp', 'information_schema', 'pg_catalog'];

export const pathOf = ({ schema, name }: CatalogTable): string => sqlName(schema, name);

/** Each column's name in DuckDB. */
export function columnNames({ columns }: TableSchema): Map<Column, string> {
  const space = new NameSpace();
  return new Map(columns.map((column) => [column, space.claim(column.name)]));
}

/** Gives a DuckDB schema to each schema of the dump, or to each database where it has none. */
class Schemas {
  private readonly names = new NameSpace();
  private readonly known = new Map<string, { name: string; tables: NameSpace }>();

  constructor(private readonly hasSeveralDatabases: boolean) {
    for (const name of RESERVED) this.names.claim(name);
  }

  of({ database, schema }: Table): { name: string; tables: NameSpace; wanted: string } {
    const parts = this.hasSeveralDatabases || schema === undefined ? [database, schema] : [schema];
    const wanted = parts.filter((part) => part !== undefined).join('_') || MAIN;
    const key = JSON.stringify(wanted === MAIN ? [] : parts);
    const found = this.known.get(key) ?? { name: this.names.claim(wanted), tables: new NameSpace() };
    this.known.set(key, found);
    return { ...found, wanted };
  }
}

function describeTable(source: TableSchema): Pick<CatalogTable, 'columns' | 'foreignKeys' | 'warnings'> {
  const names = [...columnNames(source)];
  const key = source.primaryKey ?? [];
  return {
    columns: names.map(([column, name]) => ({
      name,
      declared: column.type.written,
      nullable: column.nullable,
      isKey: key.includes(column),
      default: column.default?.sql,
    })),
    foreignKeys: source.foreignKeys.map(({ columns, parentName, parentColumnNames }) => ({
      columns: columns.map(({ name }) => name),
      parent: nameText(parentName),
      parentColumns: parentColumnNames.map(({ text }) => text),
    })),
    warnings: names
      .filter(([column, name]) => name !== column.name)
      .map(([column, name]) => `${source.name}.${column.name} is named ${name} here, since DuckDB ignores case`),
  };
}

/** Builds an entry for each of `tables`, and a warning for each table that had to be renamed. */
export function catalogOf(dump: Dump, schema: Schema, tables: readonly TableSchema[]): DuckdbCatalog {
  const schemas = new Schemas(new Set(schema.tables.map(({ table }) => table.database)).size > 1);
  const warnings: string[] = [];
  const entries = tables.map((source) => {
    const { table } = source;
    const home = schemas.of(table);
    const written = lastPart(table.written).text;
    const name = home.tables.claim(written);
    if (name !== written || home.name !== home.wanted)
      warnings.push(`table ${table.name} is named ${home.name}.${name} here, since DuckDB has that name in use`);
    const isPreferred = home.name === MAIN || home.name === dump.dialect.naming.defaultSchema;
    return {
      label: table.name,
      schema: home.name,
      name,
      isPreferred,
      unread: [],
      unreadCount: 0,
      ...describeTable(source),
    };
  });
  return { tables: entries, views: [...schema.views.keys()].map(({ stored }) => stored), warnings };
}

/** The schemas in which DuckDB looks for a bare name, in order. */
export function searchPath({ tables }: DuckdbCatalog): string[] {
  const preferred = tables.filter(({ isPreferred }) => isPreferred);
  return [...new Set([MAIN, ...[...preferred, ...tables].map(({ schema }) => schema)])];
}

export function findTable({ tables }: DuckdbCatalog, { qualifier, name }: TableMention): CatalogTable | undefined {
  const namesakes = tables.filter((table) => table.name.toLowerCase() === name);
  const isBare = qualifier === undefined || qualifier === DATABASE || qualifier === 'memory';
  if (!isBare) return namesakes.find(({ schema }) => schema.toLowerCase() === qualifier);
  const preferred = namesakes.filter(({ isPreferred }) => isPreferred);
  if (namesakes.length <= 1 || preferred.length === 1) return preferred[0] ?? namesakes[0];
  throw new DumpError(`more than one table is named ${name}`, {
    hint: `Write ${namesakes.map((table) => `${table.schema}.${table.name}`).join(' or ')}.`,
    code: 'SQL',
  });
}

export function neededTables(catalog: DuckdbCatalog, { tables }: QueryNeeds): CatalogTable[] {
  return tables ? [...new Set(tables.flatMap((mention) => findTable(catalog, mention) ?? []))] : catalog.tables;
}
