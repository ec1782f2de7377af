import type { ColumnUse, TargetColumn } from '../dialects/parts/target.js';
import { Kind } from '../rows/value.js';
import type { Column, TableSchema } from '../schema/model.js';
import type { ColumnType } from '../sql/types.js';
import { DumpError } from '../support/errors.js';
import type { Namer } from './namer.js';
import { commonType, SAFE_DIGITS, settleType } from './settle.js';
import type { Translation } from './translation.js';

export interface Settled {
  type: ColumnType;
  use: ColumnUse;
}

function settleColumn(translation: Translation, table: TableSchema, column: Column, inKey: boolean): Settled {
  const profile = translation.source.profiles.of(column);
  const { maxLength: length, maxDigits: digits, maxScale: scale, hasFraction } = profile;
  const use = {
    length,
    digits,
    scale,
    hasFraction,
    hasNonFinite: profile.faults.has('number'),
    inKey,
    isNative: translation.isNative,
  };
  return { type: settleType(column, table, profile, translation.source.dialect.values), use };
}

/** Gives the columns of each group that foreign keys join one type. */
function unify(group: readonly Column[], settled: Map<Column, Settled>): void {
  const members = group.flatMap((column) => settled.get(column) ?? []);
  const most = (field: 'length' | 'digits' | 'scale'): number => Math.max(...members.map(({ use }) => use[field]));
  const hasFraction = members.some(({ use }) => use.hasFraction);
  const use = {
    ...members[0]!.use,
    length: most('length'),
    digits: most('digits'),
    scale: most('scale'),
    hasFraction,
    inKey: true,
  };
  const asInteger =
    !hasFraction &&
    use.digits <= SAFE_DIGITS &&
    (group.some(({ identity }) => identity) || members.every(({ type }) => type.kind === 'integer'));
  // A column that holds no value and declares no type can be of any.
  const typed = members.filter((member, index) => member.use.length > 0 || group[index]!.type.kind !== 'any');
  const type = typed.reduce<ColumnType | undefined>(
    (common, member) => common && commonType(common, member.type, asInteger),
    typed[0]?.type,
  );
  if (!type) return;
  for (const member of members) {
    member.type = { ...type, written: member.type.written };
    member.use = {
      ...use,
      digits: member.use.digits === 0 && type.kind === 'integer' && !type.unsigned ? 0 : use.digits,
    };
  }
}

/** Returns the true type of every column. */
export function settleColumns(translation: Translation, tables: readonly TableSchema[]): Map<Column, Settled> {
  const settled = new Map<Column, Settled>();
  for (const table of tables) {
    const keyed = new Set([...table.uniqueKeys.flat(), ...table.foreignKeys.flatMap((key) => key.columns)]);
    for (const column of table.columns)
      settled.set(column, settleColumn(translation, table, column, keyed.has(column)));
  }
  const groups = new Map<Column, Column[]>();
  for (const { columns, parentColumns = [] } of tables.flatMap((table) => table.foreignKeys)) {
    parentColumns.forEach((parent, index) => {
      const [a, b] = [parent, columns[index]!].map((column) => groups.get(column) ?? [column]) as [Column[], Column[]];
      if (a === b || !settled.has(parent) || !settled.has(columns[index]!)) return;
      a.push(...b);
      for (const column of [parent, ...b]) groups.set(column, a);
    });
  }
  for (const group of new Set(groups.values())) unify(group, settled);
  return settled;
}

export function nameColumn(
  translation: Translation,
  table: TableSchema,
  column: Column,
  settled: Settled,
  namer: Namer,
): TargetColumn {
  const { notes, options, source, quote } = translation;
  const { type, use } = settled;
  const wanted = translation.spellStored(column.stored);
  const bareName = namer.claim(wanted);
  const place = { line: column.line, table: table.name, column: column.name };
  if (bareName !== wanted)
    notes.feature('renamed column', place, `column ${wanted} is renamed to ${bareName}`, {
      suggestion: 'Change what refers to it.',
    });

  const usual = translation.target.type(type, use, quote);
  const target = options.typeMap?.apply(column, table, usual) ?? usual;
  const profile = source.profiles.of(column);
  if (target !== usual && target.family === 'boolean' && !profile.isBoolean) {
    throw new DumpError(
      `--type-map: ${table.name}.${column.name} holds values other than 0 and 1, so it cannot be ${target.sql}`,
    );
  }
  const kinds = [Kind.Number, Kind.Text, Kind.Binary].filter((kind) => profile.has(kind));
  const isMixed =
    type.kind === 'text' &&
    (kinds.length > 1 || (column.type.kind !== 'text' && profile.faults.size > 0 && !profile.faults.has('encoding')));
  const loss = isMixed ? 'not all its values are of one type, so all are kept as text' : target.loss;
  const written = column.type.written || 'no type';
  if (loss) notes.loss('changed type', place, [written, target.sql], () => `${written} becomes ${target.sql}; ${loss}`);

  const getsNulls =
    target.family !== 'text' &&
    (['date', 'number'] as const).some((fault) => profile.faults.has(fault) && losesTo(translation, fault));
  const isKey = table.primaryKey?.includes(column) && !profile.has(Kind.Null);
  const nullable = isKey ? false : column.nullable || getsNulls || profile.has(Kind.Null);
  if (nullable && !column.nullable && !column.generated)
    notes.feature('NOT NULL', place, `${column.name} allows NULL, since some of its values are NULL or become it`);
  return { name: quote(bareName), bareName, type: target, use, nullable, comment: column.comment };
}

function losesTo({ target: { holds }, isNative }: Translation, fault: 'date' | 'number'): boolean {
  return fault === 'date' ? holds.badDates !== 'all' && !isNative : holds.nonFinite === 'none';
}
