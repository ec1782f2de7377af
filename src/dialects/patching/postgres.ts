import { quoteWith } from '../../sql/names.js';
import {
  alter,
  type ColumnSql,
  type IdentitySql,
  isSameType,
  type Patching,
  standardDrop,
  standardIndex,
  type TableSql,
  withSemicolon,
  words,
} from './patching.js';

const MAX_NAME_BYTES = 63;
const INTEGERS: Record<number, string> = { 2: 'smallint', 4: 'integer', 8: 'bigint' };
const SUFFIXES = { primary: 'pkey', unique: 'key', 'foreign key': 'fkey', check: 'check' };

const literal = (text: string): string => quoteWith("''", text);
const isSerial = ({ type }: ColumnSql): boolean => /serial/.test(type.name) && type.kind === 'integer';
const isNumber = ({ type }: ColumnSql): boolean => ['integer', 'decimal', 'float'].includes(type.kind);
const typeOf = (column: ColumnSql): string => (isSerial(column) ? INTEGERS[column.type.bytes!]! : column.type.written);
const collate = ({ collation }: ColumnSql): string | undefined => collation && `COLLATE ${quoteWith('""', collation)}`;

function defaultOf(column: ColumnSql): string | undefined {
  const { clause, sequence } = column.identity ?? {};
  return sequence && !clause ? `nextval(${literal(sequence)}::regclass)` : column.default;
}

const identityOf = ({ clause, start, increment }: IdentitySql): string =>
  `GENERATED ${clause} AS IDENTITY (START WITH ${start} INCREMENT BY ${increment})`;

function column(column: ColumnSql): string {
  const { name, type, identity, generated, nullable } = column;
  if (identity && isSerial(column)) return `${name} ${type.written}`;
  const byDefault = defaultOf(column);
  return words(
    name,
    typeOf(column),
    collate(column),
    generated && `GENERATED ALWAYS AS ${generated.sql} ${generated.stored ? 'STORED' : 'VIRTUAL'}`,
    identity?.clause && identityOf(identity),
    byDefault && `DEFAULT ${byDefault}`,
    !nullable && column.notNullName && `CONSTRAINT ${column.notNullName}`,
    !nullable && 'NOT NULL',
  );
}

const commentColumn = (table: TableSql, { name, comment = 'NULL' }: ColumnSql): string[] => [
  `COMMENT ON COLUMN ${table.name}.${name} IS ${comment}`,
];

function alterColumn(table: TableSql, from: ColumnSql, to: ColumnSql): string[] {
  const retypes = !isSameType(from, to);
  const [before, after] = [defaultOf(from), defaultOf(to)];
  const [was, is] = [from.identity?.clause, to.identity?.clause];
  // Any type is read from its text, but a fraction is rounded only by a cast between numbers.
  const cast = isNumber(from) && isNumber(to) ? to.name : `${to.name}::text`;
  const actions = [
    was && !is && 'DROP IDENTITY',
    before && (retypes || !after) && 'DROP DEFAULT',
    retypes && words('TYPE', typeOf(to), collate(to), !to.generated && `USING ${cast}::${typeOf(to)}`),
    after && (retypes || before !== after) && `SET DEFAULT ${after}`,
    from.nullable !== to.nullable && (to.nullable ? 'DROP NOT NULL' : 'SET NOT NULL'),
    is && !was && `ADD ${identityOf(to.identity!)}`,
    is && was && is !== was && `SET GENERATED ${is}`,
  ];
  const becomesSerial = isSerial(to) && to.identity && !from.identity;
  return [
    ...(becomesSerial
      ? [`CREATE SEQUENCE IF NOT EXISTS ${to.identity?.sequence} OWNED BY ${table.name}.${to.name}`]
      : []),
    ...actions.flatMap((action) => (action ? [alter(table, `ALTER COLUMN ${to.name} ${action}`)] : [])),
    ...(from.comment === to.comment ? [] : commentColumn(table, to)),
  ];
}

export const postgresPatching: Patching = {
  open: () => [
    "SET client_encoding = 'UTF8'",
    'SET standard_conforming_strings = on',
    'SET check_function_bodies = off',
    'BEGIN',
    // A table with a check still to come cannot be altered.
    'SET CONSTRAINTS ALL IMMEDIATE',
  ],
  close: ['COMMIT'],
  terminate: withSemicolon,

  column,
  addColumn: (table, added) => [alter(table, `ADD COLUMN ${column(added)}`)],
  dropColumn: (table, { name }) => [alter(table, `DROP COLUMN ${name}`)],
  alterColumn,
  commentColumn,
  commentTable: (table, comment = 'NULL') => [`COMMENT ON TABLE ${table.name} IS ${comment}`],

  addIndex: (table, index) => standardIndex(table, index, index.method && `USING ${index.method}`),
  addConstraint: (table, clause, isUnchecked) => [alter(table, words('ADD', clause, isUnchecked && 'NOT VALID'))],
  drop: standardDrop,
  nameOf({ stored }, kind, columns) {
    const isNamedAfterColumns = kind === 'check' ? columns.length === 1 : kind !== 'primary';
    const suffix = SUFFIXES[kind as keyof typeof SUFFIXES] ?? 'idx';
    const name = [stored, ...(isNamedAfterColumns ? columns : []), suffix].join('_');
    return Buffer.byteLength(name) <= MAX_NAME_BYTES ? name : undefined;
  },

  viewsHoldColumns: true,
  replacesRoutines: true,
  triggersNeedTable: true,
  switchTriggers: (table, isOn) => alter(table, `${isOn ? 'ENABLE' : 'DISABLE'} TRIGGER USER`),

  rowsPerInsert: 1000,
  identityInsert: () => ({ clause: 'OVERRIDING SYSTEM VALUE' }),
  setCounter(table, { name, identity }, next) {
    const stored = name.slice(1, -1).replaceAll('""', '"');
    const owned = `pg_get_serial_sequence(${literal(table.name)}, ${literal(stored)})`;
    const sequence = identity?.sequence && !identity.clause ? literal(identity.sequence) : owned;
    const isUsed = next !== identity?.start;
    return [`SELECT setval(${sequence}, ${isUsed ? next - (identity?.increment ?? 1n) : next}, ${isUsed})`];
  },
  only: 'ONLY',
  // Without quotes, -0 is the integer 0.
  spell: (text, type) => (type.kind === 'float' && text === '-0' ? "'-0'" : undefined),
};
