import { quoteWith } from '../../sql/names.js';
import { alter, type ColumnSql, type Patching, standardDrop, standardIndex, withSemicolon, words } from './patching.js';

function column({ name, type, collation, nullable, ...rest }: ColumnSql): string {
  return words(
    name,
    type.written,
    collation && `COLLATE ${collation}`,
    rest.default && `DEFAULT ${rest.default}`,
    !nullable && 'NOT NULL',
  );
}

export const sqlitePatching: Patching = {
  open: () => ['BEGIN'],
  close: ['COMMIT'],
  terminate: withSemicolon,

  column,
  addColumn: (table, added) => [alter(table, `ADD COLUMN ${column(added)}`)],
  dropColumn: (table, { name }) => [alter(table, `DROP COLUMN ${name}`)],
  alterColumn: (_, from, to) => (column(from) === column(to) ? [] : undefined),
  commentTable: () => undefined,

  addIndex: standardIndex,
  addConstraint: () => [],
  drop: (table, kind, name) => (kind.endsWith('index') ? standardDrop(table, kind, name) : []),

  // SQLite's own procedure for this: with the keys on, dropping a table would delete its children.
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
    ];
  },
  spell: (text, _, wasQuoted) =>
    !wasQuoted && /^-?Infinity$/.test(text) ? text.replace('Infinity', '9e999') : undefined,
};
