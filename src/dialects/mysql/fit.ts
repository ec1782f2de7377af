// This file fits tables to InnoDB's limits, which neither a type nor a key shows by itself.

import { lastPart, quoteWith } from '../../sql/names.js';
import { nameNode } from '../../syntax/build.js';
import { valueNamesIn } from '../../syntax/inspect.js';
import type { Target, TargetIndex, TargetTable, TargetType } from '../parts/target.js';
import { wholeColumnOf } from '../parts/target-nodes.js';
import { mysqlPrinter } from './printer.js';

type Note = (feature: string, message: string) => void;

export const MAX_KEY_BYTES = 3072;
export const LONG_TEXT: TargetType = { sql: 'longtext', family: 'text', keyBytes: Number.POSITIVE_INFINITY };
const MAX_ROW_BYTES = 65_000;
/** A row must fit in half a page. A long column can move out of the page, and leaves a pointer. */
const MAX_PAGE_BYTES = 8000;
const FIXED_BYTES = 32;
const MAX_COMMENT = 1024;

/** Turns the widest free columns into large objects until a row fits. */
function fitRow({ columns }: TargetTable): void {
  const sizeOf = ({ keyBytes = 12 }: TargetType): number => (Number.isFinite(keyBytes) ? keyBytes + 2 : 12);
  const inPage = (type: TargetType): number =>
    sizeOf(type) > 257 ? 22 : Math.max(sizeOf(type), type.keyBytes === undefined ? 0 : 22);
  for (const [measure, limit] of [
    [sizeOf, MAX_ROW_BYTES],
    [inPage, MAX_PAGE_BYTES],
  ] as const) {
    const free = columns.filter(({ type, use }) => type.isInRow && !use.inKey);
    for (const column of free.sort((a, b) => measure(b.type) - measure(a.type))) {
      if (columns.reduce((sum, { type }) => sum + measure(type), 0) <= limit) break;
      column.type = LONG_TEXT;
    }
  }
}

/** Makes an index fit by indexing only the start of long values. Returns false if MySQL cannot have the index. */
function fitIndex(index: TargetIndex, note: Note): boolean {
  const sizes = index.parts.map(({ column }) => column?.type.keyBytes ?? FIXED_BYTES);
  if (sizes.some(Number.isNaN) || sizes.length > 16) {
    note('index', `index ${index.name} is left out: MySQL cannot index these columns`);
    return false;
  }
  if (sizes.reduce((sum, size) => sum + size) <= MAX_KEY_BYTES) return true;
  const short = sizes.filter((size) => size <= FIXED_BYTES).length;
  const share = (MAX_KEY_BYTES - short * FIXED_BYTES) / (sizes.length - short);
  const prefix = Math.min(Math.floor(share / 4), index.role === 'index' ? 191 : MAX_KEY_BYTES);
  const cut = index.parts.filter((_, at) => sizes[at]! > share);
  for (const part of cut) part.prefix = prefix;
  if (index.role !== 'index' && cut.some(({ column }) => column && column.use.length > prefix)) {
    note('unique key', `key ${index.name} is no longer unique: MySQL can compare only the first ${prefix} characters`);
    index.role = 'index';
  }
  return true;
}

function fitCounters(table: TargetTable, note: Note): void {
  const [counter, ...others] = table.columns.filter(({ identity }) => identity);
  for (const column of others) {
    column.identity = undefined;
    note('identity', `${column.bareName} no longer counts by itself: MySQL allows one such column`);
  }
  if (!counter) return;
  if (counter.identity?.increment !== 1n) note('identity', `${counter.bareName} counts in steps of 1`);
  if (!table.indexes.some(({ parts }) => parts[0]?.column === counter)) {
    const bareName = `${counter.bareName.slice(0, 50)}_counter`;
    const part = { value: nameNode(counter.bareName), column: counter, descending: false };
    table.indexes.push({ name: quoteWith('``', bareName), bareName, role: 'index', parts: [part] });
  }
}

function fitConstraints(table: TargetTable, note: Note): void {
  table.foreignKeys = table.foreignKeys.filter((key) => {
    const isLong = [...key.columns, ...key.parentColumns].some(({ type }) => !Number.isFinite(type.keyBytes ?? 0));
    const isCut = key.parent.indexes.every(({ parts }) =>
      key.parentColumns.some((column, at) => !parts[at] || wholeColumnOf(parts[at]) !== column),
    );
    if (isLong || isCut)
      note('foreign key', `foreign key ${key.name} is left out: its columns are too long for a MySQL key`);
    return !isLong && !isCut;
  });
  for (const key of table.foreignKeys) {
    for (const event of ['onDelete', 'onUpdate'] as const) {
      const cannotNull = key[event] === 'SET NULL' && key.columns.some(({ nullable }) => !nullable);
      if (key[event] !== 'SET DEFAULT' && !cannotNull) continue;
      note('foreign key action', `foreign key ${key.name} refuses the change instead of ${key[event]}`);
      key[event] = undefined;
    }
    if (key.deferred) note('deferred constraint', `foreign key ${key.name} is checked at once, not at commit`);
  }
  // A check may not name a column that the server itself changes.
  const acting = table.foreignKeys.filter(
    ({ onDelete, onUpdate }) => onDelete === 'SET NULL' || onUpdate === 'CASCADE' || onUpdate === 'SET NULL',
  );
  const changing = [...table.columns.filter(({ identity }) => identity), ...acting.flatMap(({ columns }) => columns)];
  table.checks = table.checks.filter((check) => {
    const named = valueNamesIn(check.condition).map((name) => lastPart(name).text);
    const isBarred = check.unchecked || changing.some(({ bareName }) => named.includes(bareName));
    if (isBarred)
      note(
        'check',
        `check ${check.name} is left out: MySQL cannot enforce it on this table (${mysqlPrinter.expression(check.condition)})`,
      );
    return !isBarred;
  });
}

export const fitToMysql: Target['fit'] = (tables, noteOn) => {
  for (const table of tables) {
    const note: Note = (feature, message) => noteOn(table, feature, message);
    fitRow(table);
    table.indexes = table.indexes.filter((index) => fitIndex(index, note));
    fitCounters(table, note);
    for (const subject of [table, ...table.columns]) {
      if (!subject.comment || subject.comment.length <= MAX_COMMENT) continue;
      note('comment', `the comment on ${subject.bareName} is cut to ${MAX_COMMENT} characters`);
      subject.comment = subject.comment.slice(0, MAX_COMMENT).toWellFormed();
    }
  }
  for (const table of tables) fitConstraints(table, (feature, message) => noteOn(table, feature, message));
};
