import type { Identifier } from '../../sql/names.js';
import {
  addNode,
  commentNode,
  defaultNode,
  identityNode,
  idiom,
  nullabilityNode,
  numberNode,
  optionNode,
  typeNode,
  verbatim,
} from '../../syntax/build.js';
import type { ColumnBody, ColumnDefinition, StatementTree } from '../../syntax/tree/index.js';
import type { AlterStatements, ColumnState, PatchedTable, Steps } from '../parts/alter-statements.js';
import {
  addingWith,
  alter,
  definitionOf,
  dropPart,
  isSameType,
  standardDrop,
  standardDropColumn,
  standardIndex,
} from '../parts/alter-statements.js';
import { oraclePrinter as printer } from './printer.js';

const defaultOf = (column: ColumnState): string | undefined =>
  column.identity?.sequence && !column.identity.clause ? `${column.identity.sequence}.NEXTVAL` : column.default;

function column(state: ColumnState): ColumnDefinition {
  const { identity, nullable, invisible } = state;
  const byDefault = defaultOf(state);
  return definitionOf(printer, { ...state, default: byDefault }, [
    invisible && optionNode('INVISIBLE'),
    // ALWAYS would refuse the ids of the rows that follow.
    identity && !byDefault && identityNode('BY DEFAULT', identity),
    !nullable && nullabilityNode(false),
  ]);
}

const commentColumn = ({ path }: PatchedTable, { name, comment = '' }: ColumnState): StatementTree[] => [
  commentNode('COLUMN', [...path, name], comment),
];

const modify = (table: PatchedTable, name: Identifier, body: ColumnBody): StatementTree =>
  alter(table, { kind: 'modify', columns: [{ kind: 'column definition', name, ...body }] });

function alterColumn(table: PatchedTable, from: ColumnState, to: ColumnState): Steps {
  if (from.identity?.clause !== to.identity?.clause) return undefined;
  const type = isSameType(from, to) ? undefined : typeNode(to.type.written);
  const clauses = printer.arrange([
    defaultOf(from) !== defaultOf(to) && defaultNode(verbatim(defaultOf(to) ?? 'NULL')),
    from.nullable !== to.nullable && nullabilityNode(to.nullable),
  ]);
  const steps = type || clauses.length > 0 ? [modify(table, to.name, { type, clauses })] : [];
  return from.comment === to.comment ? steps : [...steps, ...commentColumn(table, to)];
}

const TIMESTAMP_TEXT = /^(\d{4}-\d\d-\d\d)( \d\d:\d\d:\d\d(?:\.\d+)?)?(?:([+-]\d\d)(:\d\d)?)?$/;

export const oracleAlterStatements: AlterStatements = {
  open: () => [],
  close: ['COMMIT'],
  terminate: (sql, hasBody) => (hasBody ? `${sql}\n/` : `${sql};`),

  column,
  addColumn: (table, added) => [addNode(table.path, column(added))],
  dropColumn: standardDropColumn,
  alterColumn,
  commentColumn,
  commentTable: ({ path }, comment = '') => [commentNode('TABLE', path, comment)],

  addIndex: standardIndex,
  addConstraint: addingWith('NOVALIDATE'),
  drop: (table, kind, name) =>
    kind === 'primary' ? [dropPart(table, 'PRIMARY KEY')] : standardDrop(table, kind, name),

  replacesRoutines: true,
  switchTriggers: (table, isOn) => alter(table, idiom(`${isOn ? 'ENABLE' : 'DISABLE'} ALL TRIGGERS`)),

  rowsPerInsert: 1,
  setCounter: (table, { name, identity }, next) =>
    identity?.clause
      ? [
          modify(table, name, {
            clauses: [{ kind: 'identity', form: 'BY DEFAULT', options: [optionNode('START WITH', numberNode(next))] }],
          }),
        ]
      : [idiom(`ALTER SEQUENCE ${identity?.sequence} RESTART START WITH ${next}`)],
  // Text becomes a date by the session's format, and a literal by a fixed one.
  spell(text, type) {
    const [, day, time = ' 00:00:00', hours, minutes = ':00'] =
      (type.kind === 'timestamp' && TIMESTAMP_TEXT.exec(text)) || [];
    return day && `TIMESTAMP '${day}${time}${hours ? ` ${hours}${minutes}` : ''}'`;
  },
};
