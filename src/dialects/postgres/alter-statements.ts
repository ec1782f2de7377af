import { parseNameInString } from '../../sql/names.js';
import {
  addNode,
  commentNode,
  identityNode,
  idiom,
  nameNode,
  nullabilityNode,
  optionNode,
  typeNode,
  verbatim,
} from '../../syntax/build.js';
import type { AlterColumn, ColumnDefinition, Identity, OptionClause, StatementTree } from '../../syntax/tree/index.js';
import type { AlterStatements, ColumnState, IdentityState, PatchedTable } from '../parts/alter-statements.js';
import {
  addingWith,
  alter,
  definitionOf,
  isSameType,
  standardDrop,
  standardDropColumn,
  standardIndex,
  withSemicolon,
} from '../parts/alter-statements.js';
import { postgresPrinter as printer } from './printer.js';

const MAX_NAME_BYTES = 63;
const INTEGERS: Record<number, string> = { 2: 'smallint', 4: 'integer', 8: 'bigint' };
const SUFFIXES = { primary: 'pkey', unique: 'key', 'foreign key': 'fkey', check: 'check' };

const literal = printer.text;
const isSerial = ({ type }: ColumnState): boolean => /serial/.test(type.name) && type.kind === 'integer';
const isNumber = ({ type }: ColumnState): boolean => ['integer', 'decimal', 'float'].includes(type.kind);
const typeOf = (column: ColumnState): string =>
  isSerial(column) ? INTEGERS[column.type.bytes!]! : column.type.written;
const collate = ({ collation }: ColumnState): OptionClause | undefined =>
  collation ? optionNode('COLLATE', nameNode(collation)) : undefined;

function defaultOf(column: ColumnState): string | undefined {
  const { clause, sequence } = column.identity ?? {};
  return sequence && !clause ? `nextval(${literal(sequence)}::regclass)` : column.default;
}

const identityOf = (identity: IdentityState): Identity => identityNode(identity.clause ?? 'BY DEFAULT', identity);

function column(state: ColumnState): ColumnDefinition {
  const { name, type, identity, nullable, notNullName } = state;
  if (identity && isSerial(state))
    return { kind: 'column definition', name, type: typeNode(type.written), clauses: [] };
  return definitionOf(printer, { ...state, type: { ...type, written: typeOf(state) }, default: defaultOf(state) }, [
    collate(state),
    identity?.clause && identityOf(identity),
    !nullable && nullabilityNode(false, notNullName),
  ]);
}

const commentColumn = ({ path }: PatchedTable, { name, comment }: ColumnState): StatementTree[] => [
  commentNode('COLUMN', [...path, name], comment),
];

function retype(from: ColumnState, to: ColumnState): Partial<AlterColumn> {
  const name = printer.identifier(to.name);
  // Any type is read from its text, but a fraction is rounded only by a cast between numbers.
  const old = isNumber(from) && isNumber(to) ? name : `${name}::text`;
  const using = to.generated ? undefined : idiom(`USING ${old}::${typeOf(to)}`);
  return { change: 'TYPE', type: typeNode(typeOf(to)), clauses: printer.arrange([collate(to)]), rest: using };
}

function alterColumn(table: PatchedTable, from: ColumnState, to: ColumnState): StatementTree[] {
  const retypes = !isSameType(from, to);
  const [before, after] = [defaultOf(from), defaultOf(to)];
  const [was, is] = [from.identity?.clause, to.identity?.clause];
  const steps: StatementTree[] = [];
  const change = (action: Partial<AlterColumn>) =>
    steps.push(alter(table, { kind: 'alter column', name: to.name, change: '', clauses: [], ...action }));
  if (isSerial(to) && to.identity && !from.identity) {
    const owner = optionNode('OWNED BY', { kind: 'name', name: [...table.path, to.name] });
    steps.push({
      kind: 'create sequence',
      ifNotExists: true,
      name: parseNameInString(to.identity.sequence!),
      options: [owner],
    });
  }
  if (was && !is) change({ change: 'DROP IDENTITY' });
  if (before && (retypes || !after)) change({ change: 'DROP DEFAULT' });
  if (retypes) change(retype(from, to));
  if (after && (retypes || before !== after)) change({ change: 'SET DEFAULT', value: verbatim(after) });
  if (from.nullable !== to.nullable) change({ change: to.nullable ? 'DROP NOT NULL' : 'SET NOT NULL' });
  if (is && !was) change({ change: 'ADD', clauses: [identityOf(to.identity!)] });
  if (is && was && is !== was) change({ change: 'SET', rest: idiom(`GENERATED ${is}`) });
  return from.comment === to.comment ? steps : [...steps, ...commentColumn(table, to)];
}

export const postgresAlterStatements: AlterStatements = {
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
  addColumn: (table, added) => [addNode(table.path, column(added))],
  dropColumn: standardDropColumn,
  alterColumn,
  commentColumn,
  commentTable: ({ path }, comment) => [commentNode('TABLE', path, comment)],
  addIndex: (table, index) => standardIndex(table, index, index.method),
  addConstraint: addingWith('NOT VALID'),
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
  switchTriggers: (table, isOn) => alter(table, idiom(`${isOn ? 'ENABLE' : 'DISABLE'} TRIGGER USER`)),

  rowsPerInsert: 1000,
  identityInsert: () => ({ clause: 'OVERRIDING SYSTEM VALUE' }),
  setCounter(table, { name, identity }, next) {
    const owned = `pg_get_serial_sequence(${literal(table.name)}, ${literal(name.text)})`;
    const sequence = identity?.sequence && !identity.clause ? literal(identity.sequence) : owned;
    const isUsed = next !== identity?.start;
    return [idiom(`SELECT setval(${sequence}, ${isUsed ? next - (identity?.increment ?? 1n) : next}, ${isUsed})`)];
  },
  only: 'ONLY',
  // Without quotes, -0 is the integer 0.
  spell: (text, type) => (type.kind === 'float' && text === '-0' ? "'-0'" : undefined),
};
