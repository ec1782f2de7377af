// Makes docs/types.md by converting one column of every type that a dialect knows.
import { dumpDialects, loadTarget } from '../../src/dialects/index.ts';
import { quoteName } from '../../src/dialects/literals.ts';
import { ColumnProfile } from '../../src/rows/profile.ts';
import { TableSchema } from '../../src/schema/model.ts';
import { declaredType } from '../../src/schema/types.ts';
import { SqlParser } from '../../src/syntax/parse.ts';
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

function sectionOf(dialect, allTargets) {
  const targets = allTargets.filter((each) => each.dialect !== dialect);
  const bare = [...dialect.types.rules.keys()].filter((name) => !NEEDS_ARGUMENTS.test(name));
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
  for (const written of [...bare, 'varchar(20)', 'decimal(10,2)', ...(MORE[dialect.name] ?? [])]) {
    const { type } = declaredType(
      new SqlParser(Buffer.from(written), dialect, dialect.initialSession).asType(),
      dialect.types,
    );
    const settled = settleType({ type }, new TableSchema(), new ColumnProfile(), dialect.values);
    const cells = targets
      .map((each) => `\`${each.target.type(settled, use, (name) => quoteName(each.dialect, name)).sql}\``)
      .join(' | ');
    groups.set(cells, [...(groups.get(cells) ?? []), `\`${written}\``]);
  }
  const heading = `| ${[dialect, ...targets.map((each) => each.dialect)].map(({ title }) => title).join(' | ')} |`;
  const rows = [...groups].map(([cells, names]) => `| ${names.join(', ')} | ${cells} |`);
  return [`## From ${dialect.title}`, '', heading, `|${'---|'.repeat(targets.length + 1)}`, ...rows].join('\n');
}

export async function typeTable() {
  const written = dumpDialects.filter((dialect) => dialect.loadTarget);
  const targets = await Promise.all(written.map(({ name }) => loadTarget(name)));
  const intro =
    'What `convert` and `export` make of each type, for a column that is in no key and holds nothing unusual.\n' +
    '[Convert](convert.md#types) says how values and keys change that. This page is generated from the code.';
  return `${['# Types', intro, ...dumpDialects.map((dialect) => sectionOf(dialect, targets))].join('\n\n')}\n`;
}
