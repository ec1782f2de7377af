import type { Dialect } from '../dialect.js';
import { mssqlPatching } from './mssql.js';
import { mysqlPatching } from './mysql.js';
import { oraclePatching } from './oracle.js';
import type { Patching } from './patching.js';
import { postgresPatching } from './postgres.js';
import { sqlitePatching } from './sqlite.js';

const patchings: Record<string, Patching> = {
  mysql: mysqlPatching,
  postgres: postgresPatching,
  sqlite: sqlitePatching,
  mssql: mssqlPatching,
  oracle: oraclePatching,
};

export function patchingOf(dialect: Dialect): Patching {
  return patchings[dialect.name]!;
}
