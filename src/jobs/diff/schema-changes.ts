import { collationIn } from '../../keys/key.js';
import type { Check, Column, ForeignKey, Index, TableSchema } from '../../schema/model.js';
import { type Both, isBoth, type Pair, pairUp } from './pairs.js';
import type { Sides } from './sides.js';
import {
  expressionSignature,
  foreignKeySignature,
  generatedSignature,
  indexSignature,
  typeSignature,
} from './signatures.js';

export type Aspect = 'type' | 'nullable' | 'default' | 'on_update' | 'identity' | 'generated' | 'collation' | 'comment';

export interface ColumnChange extends Both<Column> {
  aspects: Aspect[];
}

export interface AddedAndRemoved<Thing> {
  added: Thing[];
  removed: Thing[];
}

/** How one table's definition differs. */
export interface TableChange extends Both<TableSchema> {
  columns: AddedAndRemoved<Column> & { modified: ColumnChange[] };
  /** The columns that both dumps have stand in another order. */
  isReordered: boolean;
  indexes: AddedAndRemoved<Index>;
  foreignKeys: AddedAndRemoved<ForeignKey>;
  checks: AddedAndRemoved<Check>;
  /** The table's comment, engine and the like, by name. */
  options: { name: string; before: string | undefined; after: string | undefined }[];
}

/** Names that a server makes up, anew in each database. */
const MADE_UP = /^(SYS_C\d+|\w\w__.*__[\dA-F]{8,16})$/;

function changed<Thing>(pairs: Pair<Thing>[]): AddedAndRemoved<Thing> {
  return {
    added: pairs.flatMap(({ before, after }) => (after && !before ? [after] : [])),
    removed: pairs.flatMap(({ before, after }) => (before && !after ? [before] : [])),
  };
}

/** Constraints are the same if they say the same, unless both have names and these differ. */
function changedConstraints<Thing extends { name?: string }>(
  things: Both<readonly Thing[]>,
  signature: (thing: Thing, side: keyof Sides) => string,
  comparesNames: boolean,
): AddedAndRemoved<Thing> {
  const nameOf = ({ name }: Thing) => (!comparesNames || !name || MADE_UP.test(name) ? undefined : name.toLowerCase());
  const pairs = pairUp(things.before, things.after, [
    (thing, side) => `${nameOf(thing)} ${signature(thing, side)}`,
    signature,
  ]);
  const isRenamed = ({ before, after }: Both<Thing>) =>
    nameOf(before) && nameOf(after) && nameOf(before) !== nameOf(after);
  return changed(
    pairs.flatMap((pair): Pair<Thing>[] =>
      isBoth(pair) && isRenamed(pair)
        ? [
            { ...pair, after: undefined },
            { ...pair, before: undefined },
          ]
        : [pair],
    ),
  );
}

function aspectOf(aspect: Aspect, table: TableSchema, column: Column, isOneDialect: boolean): unknown {
  switch (aspect) {
    case 'type':
      return typeSignature(column.type, isOneDialect);
    case 'nullable':
      return column.nullable;
    case 'default':
      return expressionSignature(column.default, table);
    case 'on_update':
      return expressionSignature(column.onUpdate, table);
    case 'identity':
      return column.identity && (isOneDialect ? (column.identityClause ?? '') : '');
    case 'generated':
      return generatedSignature(column, table);
    case 'collation':
      return isOneDialect && (collationIn(table, column) ?? column.charset)?.toLowerCase();
    case 'comment':
      return column.comment ?? '';
  }
}

const ASPECTS: readonly Aspect[] = [
  'type',
  'nullable',
  'default',
  'on_update',
  'identity',
  'generated',
  'collation',
  'comment',
];

function changedOptions({ before, after }: Both<TableSchema>, names: readonly string[] = []): TableChange['options'] {
  const optionsOf = ({ optionValues }: TableSchema) =>
    new Map(
      [...optionValues].filter(([name]) => names.includes(name)).map(([name, value]) => [name.toLowerCase(), value]),
    );
  const [old, current] = [optionsOf(before), optionsOf(after)];
  // An option that one of the two leaves to the server may well be the same.
  const stated = [...current].flatMap(([name, value]) =>
    old.has(name) ? [{ name, before: old.get(name), after: value }] : [],
  );
  return [
    ...stated.filter((option) => option.before?.toLowerCase() !== option.after.toLowerCase()),
    ...(before.comment === after.comment ? [] : [{ name: 'comment', before: before.comment, after: after.comment }]),
  ];
}

/** Returns undefined if the two definitions mean the same. `columns` leaves out the ignored columns. */
export function compareTables(
  tables: Both<TableSchema>,
  columns: Pair<Column>[],
  sides: Sides,
  ignoresOrder: boolean,
): TableChange | undefined {
  const { before, after } = tables;
  const { dialect } = sides.after.dump;
  const isOneDialect = sides.before.dump.dialect === dialect;
  const common = columns.filter(isBoth);
  const modified = common.flatMap((pair) => {
    const differs = (aspect: Aspect): boolean =>
      aspectOf(aspect, before, pair.before, isOneDialect) !== aspectOf(aspect, after, pair.after, isOneDialect);
    const aspects = ASPECTS.filter(differs);
    return aspects.length > 0 ? [{ ...pair, aspects }] : [];
  });
  const oldColumns = before.columns;
  const places = common.map((pair) => oldColumns.indexOf(pair.before));
  const constraints = <Thing extends { name?: string }>(
    of: (table: TableSchema) => Thing[],
    signature: (thing: Thing, table: TableSchema) => string,
  ) =>
    changedConstraints(
      { before: of(before), after: of(after) },
      (thing, side) => signature(thing, tables[side]),
      isOneDialect,
    );
  const change: TableChange = {
    before,
    after,
    columns: { ...changed(columns), modified },
    isReordered: !ignoresOrder && places.some((place, index) => index > 0 && place < places[index - 1]!),
    indexes: constraints((table) => table.indexes, indexSignature),
    foreignKeys: constraints((table) => table.foreignKeys, foreignKeySignature),
    checks: constraints(
      (table) => table.checks,
      (check, table) => expressionSignature(check.expression, table),
    ),
    options: changedOptions(tables, isOneDialect ? sides.after.alterStatements.options : undefined),
  };
  const lists = [change.columns, change.indexes, change.foreignKeys, change.checks].flatMap((each) =>
    Object.values(each),
  );
  return change.isReordered || [...lists, change.options].some((list) => list.length > 0) ? change : undefined;
}
