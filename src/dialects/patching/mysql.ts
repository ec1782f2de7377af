import { alter, type ColumnSql, type Patching, withSemicolon, words } from './patching.js';

function column({ name, type, generated, ...rest }: ColumnSql): string {
  return words(
    name,
    type.name === 'serial' ? 'bigint unsigned' : type.written,
    rest.charset && `CHARACTER SET ${rest.charset}`,
    rest.collation && (rest.collation === 'binary' ? 'BINARY' : `COLLATE ${rest.collation}`),
    generated && `GENERATED ALWAYS AS ${generated.sql} ${generated.stored ? 'STORED' : 'VIRTUAL'}`,
    // MariaDB takes neither for a generated column, and a timestamp that says neither may become NOT NULL.
    !generated && (rest.nullable ? 'NULL' : 'NOT NULL'),
    rest.default && `DEFAULT ${rest.default}`,
    rest.onUpdate && `ON UPDATE ${rest.onUpdate}`,
    rest.identity && 'AUTO_INCREMENT',
    rest.invisible && 'INVISIBLE',
    rest.comment && `COMMENT ${rest.comment}`,
  );
}

// As a dump has it, so that zero dates and an id of 0 stay what they are.
const LENIENT = "SET sql_mode = 'NO_AUTO_VALUE_ON_ZERO'";

const place = (after: string): string => (after ? `AFTER ${after}` : 'FIRST');

export const mysqlPatching: Patching = {
  open(rows) {
    const zone = rows.settings.get('time_zone')?.sql.replace(/;$/, '');
    return ['SET NAMES utf8mb4', LENIENT, ...(zone ? [zone] : []), 'SET autocommit = 0'];
  },
  close: ['COMMIT', 'SET autocommit = 1'],
  terminate: (sql, hasBody) => (hasBody ? `DELIMITER ;;\n${sql} ;;\nDELIMITER ;` : withSemicolon(sql)),

  column,
  addColumn: (table, added, after) => [alter(table, `ADD COLUMN ${column(added)} ${place(after)}`)],
  dropColumn: (table, { name }) => [alter(table, `DROP COLUMN ${name}`)],
  alterColumn: (table, from, to) => (column(from) === column(to) ? [] : [alter(table, `MODIFY COLUMN ${column(to)}`)]),
  moveColumn: (table, moved, after) => [alter(table, `MODIFY COLUMN ${column(moved)} ${place(after)}`)],
  commentTable: (table, comment = "''") => [alter(table, `COMMENT = ${comment}`)],
  options: /\b(ENGINE|CHARSET|COLLATE)\s*=\s*(\w+)/gi,

  addIndex(table, { name, role, parts, method }) {
    const kind = method === 'fulltext' || method === 'spatial' ? method.toUpperCase() : role !== 'index' && 'UNIQUE';
    const head = role === 'primary' ? 'PRIMARY KEY' : words(kind, 'KEY', name);
    return [alter(table, `ADD ${head} (${parts.join(', ')})`)];
  },
  addConstraint: (table, clause) => [alter(table, `ADD ${clause}`)],
  drop(table, kind, name) {
    if (kind === 'primary') return [alter(table, 'DROP PRIMARY KEY')];
    const what = { 'foreign key': 'FOREIGN KEY', check: 'CONSTRAINT' }[kind as string] ?? 'INDEX';
    return name === undefined ? undefined : [alter(table, `DROP ${what} ${name}`)];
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
  setCounter: (table, _, next) => [alter(table, `AUTO_INCREMENT = ${next}`)],
  spell: (text, type) => (type.kind === 'bits' && /^[01]+$/.test(text) ? `b'${text}'` : undefined),
};
