import type { Dialect } from '../../dialects/dialect.js';
import { KeyReader, keyRules } from '../../keys/key.js';
import type { KeyMap } from '../../keys/map.js';
import type { KeyStore } from '../../keys/store.js';
import type { RowBatch } from '../../rows/batch.js';
import type { Survey } from '../../rows/survey.js';
import type { Dump } from '../../scan/dump.js';
import type { Column, TableSchema } from '../../schema/model.js';
import { formatCount } from '../../support/format.js';
import { type UniqueKey, uniqueKeysOf } from './constraints.js';
import { refusal } from './refusal.js';
import { nameOf } from './targets.js';
import { HASH_LENGTH } from './values/hash.js';
import type { Replacer, Replacers } from './values/replacer.js';
import { fingerprint } from './values/secret.js';

/** Up to this many values, two share a hash of 64 bits less than once in a million runs. */
const FEW_FOR_A_HASH = 6_000_000;

/** A unique key that its rules do not keep unique by themselves. */
interface WatchedKey {
  key: UniqueKey;
  culprit: Replacer;
  reader: KeyReader;
  /** A map from each new key to the old key that it came from. */
  seen: KeyMap;
}

/** Keeps unique keys unique: by giving each value a result of its own where that can be done, and else by checking. */
export class Uniqueness {
  /** The columns whose values must reserve their results in an earlier pass. */
  readonly needsReservation = new Set<Column>();
  private readonly inKey = new Set<Column>();
  private readonly watched = new Map<TableSchema, WatchedKey[]>();
  private readonly dialect: Dialect;

  constructor(
    private readonly dump: Dump,
    survey: Survey,
    private readonly replacers: Replacers,
    private readonly store: KeyStore,
  ) {
    this.dialect = dump.dialect;
    for (const table of survey.schema.tables) {
      const rowCount = survey.rowCounts.get(table.table) ?? 0;
      for (const key of rowCount > 0 ? uniqueKeysOf(table) : []) this.guard(table, key, rowCount);
    }
  }

  /** Whether different values of the column keep different results. */
  keepsApart({ target, shape }: Replacer): boolean {
    const { strategy } = target.method;
    if (strategy !== 'hash' && strategy !== 'fake') return false;
    if (this.inKey.has(target.column)) return true;
    const isLong = shape.form === 'text' && shape.room >= HASH_LENGTH;
    return strategy === 'hash' && (isLong || shape.form === 'number' || shape.form === 'uuid');
  }

  isWatched(column: Column, table: TableSchema): boolean {
    return this.watched.get(table)?.some(({ key }) => key.columns.includes(column)) ?? false;
  }

  /** Call this before a row's fields are replaced, and call the function that it returns once they are. */
  watch(batch: RowBatch, row: number): (() => void) | undefined {
    const watched = this.watched.get(batch.table);
    if (!watched) return undefined;
    const before = watched.map(({ reader }) => this.print(reader.readWithNulls(batch, row)));
    return () => {
      for (const [index, each] of watched.entries()) this.check(each, before[index]!, batch, row);
    };
  }

  private print(key: string | number): number {
    return fingerprint(this.replacers.secret.label('key', String(key)));
  }

  private check({ key, culprit, reader, seen }: WatchedKey, old: number, batch: RowBatch, row: number): void {
    const now = this.dialect.values.nullsAreEqual ? reader.readWithNulls(batch, row) : reader.read(batch, row);
    if (now === undefined) return;
    // Rows that were equal before, as under an upsert, are no fault of the rule.
    if (seen.add(now)) seen.set(now, old);
    if (seen.get(now) === old) return;
    const { target } = culprit;
    const problem = `${target.method.strategy} on ${nameOf(target)} gives two rows the same unique key`;
    const place = { line: batch.lineOf(row), table: batch.table.name };
    if (!key.index.where) throw refusal(problem, 'Use hash or fake for it, which keep values apart.', place);
    this.dump.warnings.once(
      `${problem}; the copy loads only if the index at line ${formatCount(key.index.line)} leaves one of them out`,
    );
  }

  private guard(table: TableSchema, key: UniqueKey, rowCount: number): void {
    const redacted = key.columns.flatMap((column) => this.replacers.byColumn.get(column) ?? []);
    for (const { target, shape, isWideHash } of redacted) {
      const { strategy, pattern } = target.method;
      const isPermuted = strategy === 'hash' && shape.form === 'number' && shape.scale === 0 && !shape.isLoose;
      const isSafe = isPermuted || (isWideHash && rowCount <= FEW_FOR_A_HASH);
      this.inKey.add(target.column);
      if (!isSafe && (strategy === 'hash' || strategy === 'fake' || pattern?.includes('#')))
        this.needsReservation.add(target.column);
    }
    const culprit = redacted.find(({ target: { method } }) => {
      if (method.strategy === 'null') return this.dialect.values.nullsAreEqual;
      return method.strategy === 'shuffle'
        ? key.columns.length > 1
        : method.strategy !== 'hash' && method.strategy !== 'fake';
    });
    if (!culprit) return;
    const reader = new KeyReader(key.columns, keyRules(this.dialect, table, key.columns, 'possibly'));
    this.watched.set(table, [...(this.watched.get(table) ?? []), { key, culprit, reader, seen: this.store.map() }]);
  }
}
