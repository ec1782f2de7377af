import { quoteWith } from '../../sql/names.js';
import { addNode, idiom, nullabilityNode, optionNode, verbatim } from '../../syntax/build.js';
import { fingerprint } from '../../syntax/fingerprint.js';
import type { ColumnDefinition } from '../../syntax/tree/index.js';
import type { AlterStatements, ColumnState } from '../parts/alter-statements.js';
import {
  definitionOf,
  standardDrop,
  standardDropColumn,
  standardIndex,
  withSemicolon,
} from '../parts/alter-statements.js';
import { sqlitePrinter as printer } from './printer.js';

function column(state: ColumnState): ColumnDefinition {
  const { collation, nullable } = state;
  const definition = definitionOf(printer, state, [collation && optionNode('COLLATE', verbatim(collation))]);
  // SQLite keeps the text of an added column, so the order of its clauses shows in later dumps.
  return nullable ? definition : { ...definition, clauses: [...definition.clauses, nullabilityNode(false)] };
}

export const sqliteAlterStatements: AlterStatements = {
  open: () => ['BEGIN'],
  close: ['COMMIT'],
  terminate: withSemicolon,

  column,
  addColumn: (table, added) => [addNode(table.path, column(added))],
  dropColumn: standardDropColumn,
  alterColumn: (_, from, to) => (fingerprint(column(from)) === fingerprint(column(to)) ? [] : undefined),
  commentTable: () => undefined,

  addIndex: standardIndex,
  addConstraint: () => [],
  drop: (table, kind, name) => (kind.endsWith('index') ? standardDrop(table, kind, name) : []),

  // This is SQLite's own procedure for a rebuild. With the keys on, dropping a table would delete its children.
  rebuilds: {
    before: ['PRAGMA foreign_keys = OFF'],
    check: ['PRAGMA foreign_key_check'],
    after: ['PRAGMA foreign_keys = ON'],
  },

  rowsPerInsert: 500,
  setCounter({ stored }, _, next) {
    const name = quoteWith("''", stored);
    return [
      `DELETE FROM sqlite_sequence WHERE name = ${name}`,
      `INSERT INTO sqlite_sequence VALUES (${name}, ${next - 1n})`,
    ].map(idiom);
  },
  spell: (text, _, wasQuoted) =>
    !wasQuoted && /^-?Infinity$/.test(text) ? text.replace('Infinity', '9e999') : undefined,
};
