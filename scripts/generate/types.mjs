// Makes docs/types.md by converting one column of every type that a dialect knows.
import { dumpDialects } from '../../src/dialects/index.ts';
import { quoteName } from '../../src/dialects/literals.ts';
import { readingOf } from '../../src/dialects/reading.ts';
import { writings } from '../../src/dialects/writing.ts';
import { ColumnProfile } from '../../src/rows/profile.ts';
import { TableSchema } from '../../src/schema/model.ts';
import { readType } from '../../src/schema/types.ts';
import { Cursor } from '../../src/sql/cursor.ts';
import { settleType } from '../../src/translate/settle.ts';

/** Spellings whose arguments or name decide the result, beyond the bare names. */
const MORE = {
  mysql: ['tinyint(1)', 'int unsigned', 'bigint unsigned', 'bit(8)', 'datetime(6)', "enum('a','b')", 'varbinary(20)'],
  postgres: ['integer[]', 'inet', 'bit(8)'],
  sqlite: ['integer', 'real', 'text', 'blob'],
  mssql: ['nvarchar(max)'],
  oracle: ['number(4)', 'number(9)', 'number(18)', 'number(10,2)', 'raw(16)'],
};
const NEEDS_ARGUMENTS = /^(enum|n?varchar2?|(national )?(varchar|char(acter)? varying)|varbinary|raw)$/;

function sectionOf(dialect) {
  const reading = readingOf(dialect);
  const targets = writings.filter((writing) => writing.dialect !== dialect);
  const bare = [...reading.types.keys()].filter((name) => !NEEDS_ARGUMENTS.test(name));
  const use = {
    length: 0,
    digits: 0,
    scale: 0,
    hasFraction: false,
    hasNonFinite: false,
    inKey: false,
    isNative: false,
  };
  const groups = new Map();
  for (const written of [...bare, 'varchar(20)', 'decimal(10,2)', ...MORE[dialect.name]]) {
    const { type } = readType(new Cursor(Buffer.from(written), dialect.syntax, dialect.initialSession), reading);
    const settled = settleType({ type }, new TableSchema(), new ColumnProfile(), reading);
    const cells = targets
      .map((writing) => `\`${writing.type(settled, use, (name) => quoteName(writing.dialect, name)).sql}\``)
      .join(' | ');
    groups.set(cells, [...(groups.get(cells) ?? []), `\`${written}\``]);
  }
  const heading = `| ${[dialect, ...targets.map((writing) => writing.dialect)].map(({ title }) => title).join(' | ')} |`;
  const rows = [...groups].map(([cells, names]) => `| ${names.join(', ')} | ${cells} |`);
  return [`## From ${dialect.title}`, '', heading, `|${'---|'.repeat(targets.length + 1)}`, ...rows].join('\n');
}

export function typeTable() {
  const intro =
    'What `convert` and `export` make of each type, for a column that is in no key and holds nothing unusual.\n' +
    '[Convert](convert.md#types) says how values and keys change that. This page is generated from the code.';
  return `${['# Types', intro, ...dumpDialects.map(sectionOf)].join('\n\n')}\n`;
}
