import { parseNameInString } from '../../sql/names.js';
import {
  addNode,
  defaultNode,
  identityNode,
  idiom,
  nullabilityNode,
  numberNode,
  optionNode,
  typeNode,
  verbatim,
} from '../../syntax/build.js';
import type { ColumnClause, ColumnDefinition, StatementTree } from '../../syntax/tree/index.js';
import type { AlterStatements, ColumnState, PatchedTable, Steps } from '../parts/alter-statements.js';
import {
  alter,
  definitionOf,
  dropPart,
  isSameType,
  standardDrop,
  standardDropColumn,
  standardIndex,
} from '../parts/alter-statements.js';
import { standardString } from '../parts/literals.js';
import { mssqlPrinter as printer } from './printer.js';

const literal = (text: string): string => `N${standardString(text)}`;

const typeClauses = ({ collation, nullable }: ColumnState): ColumnClause[] =>
  printer.arrange([collation && optionNode('COLLATE', verbatim(collation)), nullabilityNode(nullable)]);

function column(state: ColumnState): ColumnDefinition {
  const { generated, identity } = state;
  // A computed column takes its type from its formula.
  if (generated) return { ...definitionOf(printer, state, []), type: undefined };
  const byDefault = identity?.sequence ? `NEXT VALUE FOR ${identity.sequence}` : state.default;
  return definitionOf(printer, { ...state, default: byDefault }, [
    ...typeClauses(state),
    identity && !identity.sequence && identityNode('IDENTITY', identity),
  ]);
}

/** A default is a constraint, whose name the server may have made up. */
function dropDefault(table: PatchedTable, { name, default: byDefault }: ColumnState): StatementTree[] {
  if (!byDefault) return [];
  const where = `parent_object_id = OBJECT_ID(${literal(table.name)}) AND QUOTENAME(COL_NAME(parent_object_id, parent_column_id)) = ${literal(printer.identifier(name))}`;
  const drop = `${literal(`${printer.statement(dropPart(table, 'CONSTRAINT'))} `)} + QUOTENAME(name)`;
  return [
    idiom(`DECLARE @drop nvarchar(max) = (SELECT ${drop} FROM sys.default_constraints WHERE ${where});\nEXEC (@drop)`),
  ];
}

function alterColumn(table: PatchedTable, from: ColumnState, to: ColumnState): Steps {
  if (Boolean(from.identity) !== Boolean(to.identity) || from.comment !== to.comment) return undefined;
  const retypes = !isSameType(from, to);
  const changesDefault = retypes || from.default !== to.default;
  const steps = changesDefault ? dropDefault(table, from) : [];
  if (retypes || from.nullable !== to.nullable) {
    steps.push(
      alter(table, {
        kind: 'alter column',
        name: to.name,
        change: '',
        type: typeNode(to.type.written),
        clauses: typeClauses(to),
      }),
    );
  }
  if (changesDefault && to.default)
    steps.push(addNode(table.path, { ...defaultNode(verbatim(to.default)), column: to.name }));
  return steps;
}

export const mssqlAlterStatements: AlterStatements = {
  open: () => ['SET XACT_ABORT ON', 'SET QUOTED_IDENTIFIER ON', 'SET DATEFORMAT ymd', 'BEGIN TRANSACTION'],
  close: ['COMMIT'],
  terminate: (sql, hasBody) => `${sql}${hasBody ? '' : ';'}\nGO`,

  column,
  addColumn: (table, added) => [
    alter(table, { kind: 'add', elements: [column(added)], rest: added.default ? idiom('WITH VALUES') : undefined }),
  ],
  dropColumn: (table, dropped) => [...dropDefault(table, dropped), ...standardDropColumn(table, dropped)],
  alterColumn,
  commentTable: () => undefined,

  addIndex: standardIndex,
  addConstraint: ({ path }, node, isUnchecked) => [addNode(path, node, isUnchecked)],
  drop: (table, kind, name) =>
    name && kind.endsWith('index')
      ? [{ kind: 'drop', object: 'INDEX', names: [[name]], rest: idiom(`ON ${table.name}`) }]
      : standardDrop(table, kind, name),

  switchTriggers: (table, isOn) => alter(table, idiom(`${isOn ? 'ENABLE' : 'DISABLE'} TRIGGER ALL`)),

  rowsPerInsert: 1000,
  identityInsert: ({ name }) => ({
    before: `SET IDENTITY_INSERT ${name} ON`,
    after: `SET IDENTITY_INSERT ${name} OFF`,
  }),
  setCounter: (table, { identity }, next) =>
    identity?.sequence
      ? [
          {
            kind: 'alter sequence',
            name: parseNameInString(identity.sequence),
            options: [optionNode('RESTART WITH', numberNode(next))],
          },
        ]
      : [idiom(`DBCC CHECKIDENT (${literal(table.name)}, RESEED, ${next - (identity?.increment ?? 1n)})`)],
  // A zone needs its minutes.
  spell: (text, type) => (type.withZone && /:\d\d(\.\d+)?[+-]\d\d$/.test(text) ? literal(`${text}:00`) : undefined),
  readOnlyTypes: /^(timestamp|rowversion)$/,
};
