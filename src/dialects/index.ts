import { UsageError } from '../support/errors.js';
import { didYouMean } from '../support/suggest.js';
import { cql } from './cql/index.js';
import type { Dialect } from './dialect.js';
import { mssql } from './mssql/index.js';
import { mysql } from './mysql/index.js';
import { oracle } from './oracle/index.js';
import { postgres } from './postgres/index.js';
import { sqlite } from './sqlite/index.js';

/** The dialects of dumps. The first is assumed where nothing tells them apart. */
export const dumpDialects: readonly Dialect[] = [mysql, postgres, sqlite, mssql, oracle];

export const scriptDialects: readonly Dialect[] = [...dumpDialects, cql];

/** Finds a dialect by its name or an alias, in any case. */
export function findDialect(name: string, among = dumpDialects): Dialect {
  const wanted = name.toLowerCase();
  const dialect = among.find((each) => each.name === wanted || each.aliases.includes(wanted));
  if (dialect) return dialect;
  const names = among.map((each) => each.name);
  throw new UsageError(`unknown dialect "${name}"`, {
    hint: didYouMean(name, names) ?? `Use one of ${names.join(', ')}.`,
  });
}
