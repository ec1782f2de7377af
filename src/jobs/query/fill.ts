import { type CsvFile, CsvReader } from '../../duckdb/csv.js';
import { type Engine, sqlName } from '../../duckdb/engine.js';
import { Profiles } from '../../rows/profile.js';
import type { TableSchema } from '../../schema/model.js';
import { type CatalogTable, columnNames, pathOf } from './catalog.js';
import type { SpoolPass } from './pass.js';

export interface TableLoad {
  entry: CatalogTable;
  source: TableSchema;
  /** The tables whose rows this one shows: itself, its partitions and the tables that inherit from it. */
  members: readonly TableSchema[];
  pass: Pick<SpoolPass, 'spools' | 'profiles'>;
}

/** Returns the members' files and value profiles, in terms of the columns of `source`. */
function memberFiles({ source, members, pass }: TableLoad) {
  const profiles = new Profiles();
  const files: (CsvFile & { rowCount: number })[] = [];
  for (const member of members) {
    for (const { file, columns, rowCount } of pass.spools.get(member)?.parts ?? []) {
      const shared = columns.map((column) => {
        const own =
          member === source ? column : (source.columns.find(({ stored }) => stored === column.stored) ?? column);
        profiles.of(own).merge(pass.profiles.of(column));
        return own;
      });
      if (rowCount > 0) files.push({ path: file.path!, columns: shared, rowCount });
    }
  }
  return { files, profiles };
}

/** Creates a table in DuckDB with its rows, and returns the warnings about its types. */
export async function fillTable(engine: Engine, load: TableLoad, signal: AbortSignal | undefined): Promise<string[]> {
  const { files, profiles } = memberFiles(load);
  const reader = new CsvReader(engine, profiles, 'native', signal);
  const names = columnNames(load.source);
  const types = await reader.chooseTypes([...names.keys()], files);
  const definitions = [...names].map(([column, name]) => `${sqlName(name)} ${types.get(column)!.type.name}`);
  const path = pathOf(load.entry);
  // DuckDB has no table without columns.
  await engine.run(`CREATE TABLE ${path} (${definitions.join(', ') || '_ BOOLEAN'})`);
  try {
    for (const file of files) {
      if (file.columns.some((column) => names.has(column))) {
        await reader.read(file, types, names, (select) => `INSERT INTO ${path} BY NAME ${select}`);
      } else {
        const [first = '_'] = names.values();
        await engine.run(`INSERT INTO ${path} (${sqlName(first)}) SELECT NULL FROM range(${file.rowCount})`, signal);
      }
    }
  } catch (error) {
    await engine.run(`DROP TABLE ${path}`);
    throw error;
  }
  return [...types].flatMap(([column, { note }]) => (note ? `${load.entry.label}.${column.name} ${note}` : []));
}
