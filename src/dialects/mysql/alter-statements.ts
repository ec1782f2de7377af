import {
  addNode,
  identityNode,
  nameNode,
  nullabilityNode,
  numberNode,
  optionNode,
  textNode,
  verbatim,
} from '../../syntax/build.js';
import { fingerprint } from '../../syntax/fingerprint.js';
import type { ColumnDefinition, Expression, StatementTree } from '../../syntax/tree/index.js';
import type { AlterStatements, ColumnPlace, ColumnState, PatchedTable } from '../parts/alter-statements.js';
import { alter, definitionOf, dropPart, standardDropColumn, withSemicolon } from '../parts/alter-statements.js';
import { mysqlPrinter as printer } from './printer.js';

function column(state: ColumnState, place?: ColumnPlace): ColumnDefinition {
  const { type, charset, collation, generated, nullable, onUpdate, identity, invisible, comment } = state;
  const written = type.name === 'serial' ? 'bigint unsigned' : type.written;
  return definitionOf(printer, { ...state, type: { ...type, written } }, [
    charset && optionNode('CHARACTER SET', verbatim(charset)),
    collation && (collation === 'binary' ? optionNode('BINARY') : optionNode('COLLATE', verbatim(collation))),
    // MariaDB takes neither NULL nor NOT NULL for a generated column. A timestamp with neither may become NOT NULL.
    !generated && nullabilityNode(nullable),
    onUpdate && optionNode('ON UPDATE', verbatim(onUpdate)),
    identity && identityNode('AUTO_INCREMENT'),
    invisible && optionNode('INVISIBLE'),
    comment && optionNode('COMMENT', textNode(comment)),
    place && (place === 'first' ? optionNode('FIRST') : optionNode('AFTER', nameNode(place.text))),
  ]);
}

const modify = (table: PatchedTable, definition: ColumnDefinition): StatementTree[] => [
  alter(table, { kind: 'modify', columns: [definition] }),
];

const setOption = (table: PatchedTable, name: string, value: Expression): StatementTree[] => [
  alter(table, { kind: 'set options', options: [optionNode(name, value)] }),
];

// A patch sets the SQL mode that a dump sets, so that zero dates and an id of 0 stay what they are.
const LENIENT = "SET sql_mode = 'NO_AUTO_VALUE_ON_ZERO'";

export const mysqlAlterStatements: AlterStatements = {
  open(rows) {
    const zone = rows.settings.get('time_zone')?.sql.replace(/;$/, '');
    return ['SET NAMES utf8mb4', LENIENT, ...(zone ? [zone] : []), 'SET autocommit = 0'];
  },
  close: ['COMMIT', 'SET autocommit = 1'],
  terminate: (sql, hasBody) => (hasBody ? `DELIMITER ;;\n${sql} ;;\nDELIMITER ;` : withSemicolon(sql)),

  column: (state) => column(state),
  addColumn: (table, added, place) => [addNode(table.path, column(added, place))],
  dropColumn: standardDropColumn,
  alterColumn: (table, from, to) =>
    fingerprint(column(from)) === fingerprint(column(to)) ? [] : modify(table, column(to)),
  moveColumn: (table, moved, place) => modify(table, column(moved, place)),
  commentTable: (table, comment = '') => setOption(table, 'COMMENT', textNode(comment)),
  options: ['ENGINE', 'CHARSET', 'COLLATE'],
  addIndex({ path }, { name, role, parts, method }) {
    const kind = method === 'fulltext' || method === 'spatial' ? method : undefined;
    const key = { kind: 'key', role: role === 'unique index' ? 'unique' : role, method: kind, parts } as const;
    return [addNode(path, role === 'primary' ? key : { ...key, indexName: name })];
  },
  addConstraint: ({ path }, node) => [addNode(path, node)],
  drop(table, kind, name) {
    if (kind === 'primary') return [dropPart(table, 'PRIMARY KEY')];
    if (kind === 'foreign key') return name && [dropPart(table, 'FOREIGN KEY', name)];
    return name && [dropPart(table, kind === 'check' ? 'CONSTRAINT' : 'INDEX', name)];
  },
  nameOf(table, kind, [first], ordinal) {
    if (kind === 'check') return undefined;
    return kind === 'foreign key' ? `${table.stored}_ibfk_${ordinal}` : first;
  },
  keysHoldChildIndexes: true,
  bodySettings: ({ settings }) => ({
    before: settings.get('sql_mode')?.sql.replace(/;$/, '') ?? 'SET sql_mode = DEFAULT',
    after: LENIENT,
  }),

  rowsPerInsert: 1000,
  setCounter: (table, _, next) => setOption(table, 'AUTO_INCREMENT', numberNode(next)),
  spell: (text, type) => (type.kind === 'bits' && /^[01]+$/.test(text) ? `b'${text}'` : undefined),
};
