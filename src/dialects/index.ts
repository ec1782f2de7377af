import { UsageError } from '../support/errors.js';
import { didYouMean } from '../support/suggest.js';
import { cql } from './cql/index.js';
import type { Dialect, ScriptDialect } from './dialect.js';
import { mssql } from './mssql/index.js';
import { mysql } from './mysql/index.js';
import { oracle } from './oracle/index.js';
import type { Target } from './parts/target.js';
import { postgres } from './postgres/index.js';
import { sqlite } from './sqlite/index.js';

/** The dialects of dumps. The first is assumed where nothing tells them apart. */
export const dumpDialects: readonly Dialect[] = [mysql, postgres, sqlite, mssql, oracle];

export const scriptDialects: readonly ScriptDialect[] = [...dumpDialects, cql];

/** Finds a dialect by its name or an alias, in any case. */
export function findDialect<Found extends ScriptDialect>(name: string, among: readonly Found[]): Found {
  const wanted = name.toLowerCase();
  const dialect = among.find((each) => each.name === wanted || each.aliases.includes(wanted));
  if (dialect) return dialect;
  const names = among.map((each) => each.name);
  throw new UsageError(`unknown dialect "${name}"`, {
    hint: didYouMean(name, names) ?? `Use one of ${names.join(', ')}.`,
  });
}

/** Finds a dialect by name and loads its `Target`. Throws if the dialect cannot be written. */
export async function loadTarget(name: string): Promise<{ dialect: Dialect; target: Target }> {
  const dialect = findDialect(name, dumpDialects);
  if (dialect.loadTarget) return { dialect, target: await dialect.loadTarget() };
  const names = dumpDialects.filter((each) => each.loadTarget).map((each) => each.name);
  throw new UsageError(`${dialect.title} can be read, but not written`, { hint: `Use one of ${names.join(', ')}.` });
}
