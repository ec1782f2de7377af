import {
  addNode,
  alterTableNode,
  assignmentNode,
  identityNode,
  idiom,
  nameNode,
  nullabilityNode,
  numberNode,
  optionNode,
  quoted,
  textNode,
  verbatim,
} from '../../syntax/build.js';
import { wordOf } from '../../syntax/inspect.js';
import type { ColumnDefinition, Expression, Key, StatementTree } from '../../syntax/tree/index.js';
import type { Target, TargetColumn, TargetIndex, TargetTable, TargetType } from '../parts/target.js';
import {
  checkNode,
  columnNode,
  createTableNode,
  indexElementsOf,
  insertFrame,
  pathOf,
  referenceNode,
} from '../parts/target-nodes.js';
import { fitToMysql } from './fit.js';
import { mysqlPrinter as printer } from './printer.js';
import { mysqlTypeFor } from './target-types.js';

const statement = (tree: StatementTree): string => `${printer.statement(tree)};`;

/**
 * CURRENT_TIMESTAMP must have as many digits as its column, and a large object takes a default only as an expression.
 */
function fitDefault(value: Expression, { secondDigits, keyBytes = 0 }: TargetType): Expression {
  const isTime = value.kind === 'name' && wordOf(value) === 'CURRENT_TIMESTAMP';
  if (isTime && secondDigits) return { kind: 'call', name: value.name, operands: [numberNode(secondDigits)] };
  const isBare = isTime ? secondDigits === 0 : Number.isFinite(keyBytes);
  return isBare ? value : verbatim(printer.parenthesized(value));
}

function columnOf(column: TargetColumn): ColumnDefinition {
  const { type, nullable, default: value, onUpdate, identity, generated, comment } = column;
  return columnNode(printer, { ...column, default: value && fitDefault(value, type) }, [
    !nullable && !generated && nullabilityNode(false),
    onUpdate && optionNode('ON UPDATE', fitDefault(onUpdate, type)),
    identity && identityNode('AUTO_INCREMENT'),
    comment && optionNode('COMMENT', textNode(comment)),
  ]);
}

function indexOf(index: TargetIndex): Key {
  const role = index.role === 'unique index' ? 'unique' : index.role;
  return {
    kind: 'key',
    role,
    indexName: role === 'primary' ? undefined : quoted(index.bareName),
    parts: indexElementsOf(index),
  };
}

// Keys that differ only by case, accent or trailing spaces must stay distinct, and each server has its own name for
// such a collation.
const EXACT_TEXT =
  'DEFAULT CHARSET=utf8mb4 /*!80017 COLLATE=utf8mb4_0900_bin */ /*M!100202 COLLATE=utf8mb4_nopad_bin */';

function createTable(table: TargetTable): string[] {
  const elements = [...table.columns.map(columnOf), ...table.indexes.map(indexOf), ...table.checks.map(checkNode)];
  const comment = table.comment ? [optionNode('COMMENT', textNode(table.comment))] : [];
  return [
    statement(
      createTableNode(table, elements, [optionNode('ENGINE', verbatim('InnoDB')), idiom(EXACT_TEXT), ...comment]),
    ),
  ];
}

export const mysqlTarget: Target = {
  printer,
  names: {
    maxBytes: 64,
    ignoresCase: true,
    hasSchemas: false,
    indexesAreGlobal: false,
    forbidden: /^primary$| $|[\u{10000}-\u{10ffff}]/iu,
  },
  can: { onUpdate: true, limit: true, groupSetOperations: true },
  holds: { badDates: 'none', nonFinite: 'none' },
  hasPacketLimit: true,
  type: mysqlTypeFor,
  functions: {
    uuid: 'uuid()',
    length: 'char_length($1)',
    bytes: 'length($1)',
    substring: 'substring($all)',
    position: 'instr($1, $2)',
    left: 'left($1, $2)',
    right: 'right($1, $2)',
    ceiling: 'ceiling($1)',
    floor: 'floor($1)',
    round: 'round($1, $2)',
    year: 'year($1)',
    month: 'month($1)',
    day: 'day($1)',
    date: 'date($1)',
    greatest: 'greatest($all)',
    least: 'least($all)',
    join: 'group_concat($1 SEPARATOR $2)',
    concat: 'CONCAT($all)',
    divide: '$1 / $2',
    quotient: '$1 DIV $2',
    toInteger: 'CAST($1 AS signed)',
    toNumber: 'CAST($1 AS decimal(65,10))',
    toText: 'CAST($1 AS char)',
    toTimestamp: 'CAST($1 AS datetime)',
    matches: '$1 REGEXP $2',
  },
  fit: fitToMysql,

  header: [
    'SET NAMES utf8mb4;',
    "SET @old_sql_mode = @@sql_mode, sql_mode = 'NO_AUTO_VALUE_ON_ZERO,STRICT_ALL_TABLES';",
    'SET @old_foreign_key_checks = @@foreign_key_checks, foreign_key_checks = 0;',
    '/*M!100201 SET check_constraint_checks = 0 */;',
  ].join('\n'),
  footer:
    'SET foreign_key_checks = @old_foreign_key_checks, sql_mode = @old_sql_mode;\n/*M!100201 SET check_constraint_checks = 1 */;',
  terminator: ';',
  createTable,
  finishTable: () => [],
  setCounters: (table) =>
    table.columns.flatMap(({ identity }) => {
      if (!identity || identity.next <= 1n) return [];
      return [
        statement(
          alterTableNode(pathOf(table), {
            kind: 'set options',
            options: [optionNode('AUTO_INCREMENT', numberNode(identity.next))],
          }),
        ),
      ];
    }),
  linkTable: (table) => table.foreignKeys.map((key) => statement(addNode(pathOf(table), referenceNode(key, false)))),
  createView: statement,
  insert(table, columns, conflict) {
    // INSERT IGNORE would also let wrong values in.
    const keep = conflict?.key.slice(0, 1).map(({ bareName }) => assignmentNode(bareName, nameNode(bareName)));
    const assignments = conflict?.action === 'update' ? conflict.assignments : keep;
    return insertFrame(
      printer,
      table,
      columns,
      assignments && { kind: 'upsert', form: 'ON DUPLICATE KEY', assignments },
    );
  },
  newValue: (column) => ({ kind: 'call', name: [{ text: 'VALUES', quoted: false }], operands: [nameNode(column)] }),
};
