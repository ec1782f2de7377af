import { type DigestColumn, Overlook } from '../../keys/digest.js';
import { KeyReader, type KeyRule, keyRules } from '../../keys/key.js';
import { tableMatcher } from '../../scan/selection.js';
import { lineageOf } from '../../schema/graph.js';
import type { Column, TableSchema } from '../../schema/model.js';
import { DumpError } from '../../support/errors.js';
import { didYouMean } from '../../support/suggest.js';
import { type Both, either, isBoth, type Pair } from './pairs.js';
import type { Sides } from './sides.js';

/** Which columns identify a table's rows. Without a `table`, the choice applies to every table that has them. */
export interface KeyChoice {
  table?: string;
  columns: readonly string[];
}

/** A column that both dumps have, and how its values are compared. */
export interface ComparedColumn extends Both<Column> {
  rule: KeyRule;
  overlooks: number;
}

/** How the rows of one table are compared. */
export interface RowLayout {
  compared: ComparedColumn[];
  /** The columns that only the new dump has. A row is changed if one holds anything but its default. */
  added: Column[];
  /** The readers of the key, or undefined if the table has no key that both dumps share. */
  key: Both<KeyReader> | undefined;
  /** The table has a key in at least one dump, but no key serves for both. */
  hasOtherKeys: boolean;
}

function compare(pair: Both<Column>, tables: Both<TableSchema>, sides: Sides): ComparedColumn {
  const ruleOf = (side: keyof Sides): KeyRule =>
    keyRules(sides[side].dump.dialect, tables[side], [pair[side]], 'exactly')[0]!;
  const [old, current] = [ruleOf('before'), ruleOf('after')];
  const { dialect } = sides.after.dump;
  const isLoose = dialect === sides.before.dump.dialect && dialect.values.looseTypes;
  const isKnown = tables.before.isDeclared && tables.after.isDeclared;
  // A server turns numbers into text and back when a type changes, and COPY writes both alike.
  const isAsText = !isLoose && (old.form !== current.form || !isKnown);
  const form = isAsText ? 'text' : old.form === current.form ? old.form : 'any';
  const trailingSpaces = !isLoose && old.trailingSpaces && current.trailingSpaces;
  const overlooks =
    (form === 'timestamp' ? Overlook.IdleZeros : 0) |
    (form === 'uuid' ? Overlook.HexCase : 0) |
    (trailingSpaces ? Overlook.Padding : 0) |
    (isAsText ? Overlook.Quoting : 0);
  return { ...pair, rule: { form, trailingSpaces }, overlooks };
}

/** The primary key, and then the unique keys that cannot be NULL. A partition has its table's keys too. */
function ownKeys(table: TableSchema | undefined): Column[][] {
  if (!table) return [];
  return lineageOf(table).flatMap((owner) => {
    const keys = owner.uniqueKeys.filter(
      (key, index) => (index === 0 && owner.primaryKey) || key.every((each) => !each.nullable),
    );
    return keys.map((key) => key.map((column) => table.column(column.stored) ?? column));
  });
}

function chosenKey(
  tables: Pair<TableSchema>,
  columns: Pair<Column>[],
  choices: readonly KeyChoice[],
): Pair<Column>[] | undefined {
  const table = either(tables);
  const isWhole = (pair: Pair<Column>): boolean => (!tables.before || !!pair.before) && (!tables.after || !!pair.after);
  const find = (name: string): Pair<Column> | undefined =>
    columns
      .filter(isWhole)
      .find((pair) => [pair.after, pair.before].some((each) => each?.name.toLowerCase() === name.toLowerCase()));
  const own = choices.findLast((choice) => choice.table !== undefined && tableMatcher([choice.table])(table.table));
  const choice = own ?? choices.find((each) => each.table === undefined && each.columns.every(find));
  return choice?.columns.map((name) => {
    const pair = find(name);
    if (pair) return pair;
    const hint = didYouMean(
      name,
      table.columns.map((column) => column.name),
    );
    throw new DumpError(`--primary-key: ${table.name} has no column ${name} in both dumps`, {
      hint,
      code: 'NO_SUCH_COLUMN',
    });
  });
}

function sharedKey(tables: Pair<TableSchema>, columns: Pair<Column>[]): Pair<Column>[] | undefined {
  const keysOf = (side: keyof Sides): Pair<Column>[][] =>
    ownKeys(tables[side]).map((key) => key.flatMap((column) => columns.filter((pair) => pair[side] === column)));
  const [old, current] = [keysOf('before'), keysOf('after')];
  if (!isBoth(tables)) return current[0] ?? old[0];
  const isShared = (key: Pair<Column>[]): boolean =>
    old.some((other) => other.length === key.length && other.every((pair) => key.includes(pair)));
  // A key of one dump alone serves too, for as long as it proves unique in the other.
  const usable = [...current, ...old].filter((key) => key.every((pair) => isBoth(pair) && !pair.after.generated));
  return usable.find(isShared) ?? usable[0];
}

export function layoutOf(
  tables: Pair<TableSchema>,
  columns: Pair<Column>[],
  sides: Sides,
  options: { keys: readonly KeyChoice[]; isIgnored(pair: Pair<Column>): boolean },
): RowLayout {
  // A table of one dump alone is compared with itself.
  const both = { before: tables.before ?? tables.after!, after: either(tables) };
  const readAs = {
    before: tables.before ? sides.before : sides.after,
    after: tables.after ? sides.after : sides.before,
  };
  const comparedOf = (pair: Pair<Column>) =>
    compare({ before: pair.before ?? pair.after!, after: either(pair) }, both, readAs);
  const counted = columns.filter((pair) => !options.isIgnored(pair) && !either(pair).generated);
  const key = (chosenKey(tables, columns, options.keys) ?? sharedKey(tables, columns))?.map(comparedOf);
  const readerOf = (side: keyof Sides, parts: ComparedColumn[]): KeyReader =>
    new KeyReader(
      parts.map((part) => part[side]),
      parts.map(({ rule }) => rule),
    );
  const isCommon = (pair: Pair<Column>): boolean => !isBoth(tables) || (isBoth(pair) && !pair.before.generated);
  return {
    compared: counted.filter(isCommon).map(comparedOf),
    added: counted.flatMap((pair) => (pair.after && !isCommon(pair) ? [pair.after] : [])),
    key: key && { before: readerOf('before', key), after: readerOf('after', key) },
    hasOtherKeys: !key && (ownKeys(tables.before).length > 0 || ownKeys(tables.after).length > 0),
  };
}

export const digestColumns = ({ compared }: RowLayout, side: keyof Sides): DigestColumn[] =>
  compared.map((pair) => ({ column: pair[side], overlooks: pair.overlooks }));
