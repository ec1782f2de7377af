import { type Key, KeyReader, type KeyRule, keyOfValue, keyRules } from '../../keys/key.js';
import type { RowBatch } from '../../rows/batch.js';
import { coerce } from '../../rows/coerce.js';
import { hexValue, numberValue, textValue, type Value } from '../../rows/value.js';
import type { Dump } from '../../scan/dump.js';
import type { Column } from '../../schema/model.js';
import { isKeyReadable } from '../subset/linker.js';
import type { RowSpace, RowTable } from '../subset/model.js';
import type { RowArray } from '../subset/row-array.js';
import { unreadableError } from '../subset/row-counts.js';
import type { ColumnWatcher } from '../subset/row-pass.js';
import type { RowSet } from '../subset/row-set.js';

export interface Tenant {
  value: string;
  /** The rows that have the value in their tenant column. */
  rows: RowArray;
}

/** Finds each tenant's rows in the tables that have a tenant column. */
export class TenantFinder {
  readonly tenants: Tenant[];
  /** The rows that name any tenant. */
  readonly withTenantValue: RowSet;

  constructor(
    private readonly dump: Dump,
    space: RowSpace,
    values: readonly string[],
  ) {
    this.tenants = values.map((value) => ({ value, rows: space.newArray() }));
    this.withTenantValue = space.newSet();
  }

  watcher(table: RowTable, column: Column): ColumnWatcher {
    const { dump, withTenantValue } = this;
    const rules = keyRules(dump.dialect, table.schema, [column], 'surely');
    const reader = new KeyReader([column], rules);
    const byKey = this.tenantsByKey(column, rules[0]!);
    const see = (batch: RowBatch, first: number): void => {
      const problem = batch.problems.find(({ row }) => !isKeyReadable(reader, batch, row));
      if (problem) throw unreadableError(dump, table.schema.table, problem);
      for (let row = 0; row < batch.rowCount; row++) {
        const key = reader.read(batch, row);
        if (key === undefined) continue;
        withTenantValue.add(first + row);
        const tenants = byKey.get(key);
        if (tenants) for (const { rows } of tenants) rows.push(first + row);
      }
    };
    return { table, columns: [column], see };
  }

  private tenantsByKey(column: Column, rule: KeyRule): Map<Key, Tenant[]> {
    const byKey = new Map<Key, Tenant[]>();
    for (const tenant of this.tenants) {
      const keys = this.possibleValues(tenant.value, column).map(({ kind, bytes }) =>
        keyOfValue(kind, bytes, 0, bytes.length, rule),
      );
      for (const key of new Set(keys)) byKey.set(key, [...(byKey.get(key) ?? []), tenant]);
    }
    return byKey;
  }

  /** What a typed word may mean in a column: bytes are given in hex, and a column of no type may hold a number. */
  private possibleValues(text: string, { type }: Column): Value[] {
    const { dialect } = this.dump;
    const values = [coerce(textValue(text), type, dialect.values, dialect.initialSession)];
    if (/^-?\d+(\.\d+)?$/.test(text)) values.push(numberValue(text));
    const bytes = type.kind === 'binary' && hexValue(text.replace(/^[0\\]x|-/g, ''));
    return bytes ? [...values, bytes] : values;
  }
}
