import { sqlName } from '../../../duckdb/engine.js';
import { type CatalogTable, type DuckdbCatalog, findTable, pathOf } from '../../../jobs/query/catalog.js';
import { missingTableHint } from '../../../jobs/query/errors.js';
import { splitStatements } from '../../../jobs/query/session.js';
import { Output } from '../../../output/output.js';
import { parseNameInString } from '../../../sql/names.js';
import { DumpError } from '../../../support/errors.js';
import { plural } from '../../../support/format.js';
import { didYouMean } from '../../../support/suggest.js';
import { formatTable, printable } from '../../table.js';
import { formatNames, formatOfName } from './formats.js';
import type { Destination, Runner } from './runner.js';

export interface PromptState {
  runner: Runner;
  catalog: DuckdbCatalog;
  destination: Destination;
  /** `.export` must not write over the dump at this path. */
  input: string;
  isDone: boolean;
}

interface DotCommand {
  operands: string;
  describe: string;
  /** The text after the command's name must match this pattern. Its groups are given to `run`. */
  pattern: RegExp;
  run(state: PromptState, operands: (string | undefined)[], signal: AbortSignal): unknown;
}

const SAMPLE_ROWS = 10;

const quoteIfNeeded = (name: string): string => (/^[a-z_]\w*$/i.test(name) ? name : sqlName(name));
const nameList = (names: readonly string[]): string => `(${names.map(quoteIfNeeded).join(', ')})`;

/** Returns a table's name as a query would write it. */
export function typedName({ schema, name, label }: CatalogTable): string {
  return (label === name ? [name] : [schema, name]).map(quoteIfNeeded).join('.');
}

function tableNamed({ catalog }: PromptState, text = ''): CatalogTable {
  const [name = '', qualifier] = parseNameInString(text)
    .map((part) => part.text.toLowerCase())
    .reverse();
  const table = findTable(catalog, { qualifier, name }) ?? catalog.tables.find(({ label }) => label === text);
  if (!table) throw new DumpError(`the dump has no table ${text}`, { hint: missingTableHint(name, catalog) });
  return table;
}

function definitionOf(table: CatalogTable): string[] {
  const key = table.columns.filter(({ isKey }) => isKey).map(({ name }) => name);
  const elements = [
    ...table.columns.map(({ name, declared, nullable, default: value }) =>
      [quoteIfNeeded(name), declared, value && `DEFAULT ${value}`, !nullable && 'NOT NULL'].filter(Boolean).join(' '),
    ),
    ...(key.length > 0 ? [`PRIMARY KEY ${nameList(key)}`] : []),
    ...table.foreignKeys.map(({ columns, parent, parentColumns }) => {
      const target = parentColumns.length > 0 ? `${parent} ${nameList(parentColumns)}` : parent;
      return `FOREIGN KEY ${nameList(columns)} REFERENCES ${target}`;
    }),
  ];
  const lines = elements.map((element, index) => `  ${element}${index < elements.length - 1 ? ',' : ''}`);
  return [`CREATE TABLE ${typedName(table)} (`, ...lines, ');'];
}

function printLines({ runner }: PromptState, lines: readonly string[]): void {
  for (const line of lines) runner.terminal.print(printable(line));
}

function show({ runner, destination }: PromptState, sql: string, signal: AbortSignal): Promise<unknown> {
  return runner.run(sql, runner.printer(destination), signal);
}

/** A column's type depends on its values, so this loads the table. */
async function describe(state: PromptState, table: CatalogTable, signal: AbortSignal): Promise<void> {
  const printer = state.runner.printer(state.destination);
  const headings = ['column', 'type', 'declared', 'nullable', 'primary_key'];
  await state.runner.run(
    `FROM ${pathOf(table)} LIMIT 0`,
    {
      add() {},
      finish: () => printer.finish(),
      start(columns) {
        printer.start(headings.map((name) => ({ name, type: 'VARCHAR' })));
        const rows = columns.map(({ name, type }) => {
          const {
            declared = '',
            nullable = true,
            isKey = false,
          } = table.columns.find((each) => each.name === name) ?? {};
          return [name, type, declared, nullable, isKey];
        });
        printer.add(rows);
      },
    },
    signal,
  );
}

async function exportTo(state: PromptState, path: string, sql: string, signal: AbortSignal): Promise<void> {
  const { runner, destination, input } = state;
  const format = formatOfName(path) ?? (destination.format === 'table' ? 'csv' : destination.format);
  const [statement = '', ...others] = splitStatements(sql);
  if (others.length > 0) throw new DumpError('.export takes one query');
  const rowCount = await Output.use(path, { inputs: [input] }, async (output) => {
    const count = await runner.run(
      statement,
      runner.printer({ output, format, isStandardOutput: path === '-' }),
      signal,
    );
    if (count === undefined) throw new DumpError(`the statement has no result, so ${path} was not written`);
    return count;
  });
  runner.terminal.say(`Wrote ${plural(rowCount, 'row')} to ${printable(path)} as ${format}`);
}

function setFormat({ destination, runner }: PromptState, name: string | undefined): void {
  const format = name === undefined ? destination.format : formatNames.find((each) => each === name.toLowerCase());
  if (!format) throw new DumpError(`.format takes ${formatNames.join(', ')}, not "${name}"`);
  destination.format = format;
  runner.terminal.say(`Format: ${format}`);
}

export const dotCommands: Record<string, DotCommand> = {
  '.tables': {
    operands: '',
    describe: 'List the tables',
    pattern: /^$/,
    run: (state) => printLines(state, state.catalog.tables.map(typedName)),
  },
  '.schema': {
    operands: '[TABLE]',
    describe: 'Show the columns and keys that the dump declares',
    pattern: /^(.+)?$/,
    run: (state, [name]) =>
      printLines(state, (name ? [tableNamed(state, name)] : state.catalog.tables).flatMap(definitionOf)),
  },
  '.describe': {
    operands: 'TABLE',
    describe: 'Show the type that each column has here',
    pattern: /^(.+)$/,
    run: (state, [name], signal) => describe(state, tableNamed(state, name), signal),
  },
  '.count': {
    operands: 'TABLE',
    describe: 'Count its rows',
    pattern: /^(.+)$/,
    run: (state, [name], signal) =>
      show(state, `SELECT count(*) AS count FROM ${pathOf(tableNamed(state, name))}`, signal),
  },
  '.sample': {
    operands: 'TABLE [N]',
    describe: `Show its first rows (default: ${SAMPLE_ROWS})`,
    pattern: /^(.+?)(?:\s+(\d+))?$/,
    run: (state, [name, count = SAMPLE_ROWS], signal) =>
      show(state, `FROM ${pathOf(tableNamed(state, name))} LIMIT ${count}`, signal),
  },
  '.format': {
    operands: '[NAME]',
    describe: `Print results as ${formatNames.join(', ')}`,
    pattern: /^(\S+)?$/,
    run: (state, [name]) => setFormat(state, name),
  },
  '.export': {
    operands: 'FILE QUERY',
    describe: "Write a result in the format of the file's extension",
    pattern: /^(?:"([^"]+)"|'([^']+)'|(\S+))\s+(.+)$/,
    run: (state, [double, single, bare, sql], signal) => exportTo(state, (double ?? single ?? bare)!, sql!, signal),
  },
  '.help': {
    operands: '',
    describe: 'Show this list',
    pattern: /^$/,
    run(state) {
      const rows = Object.entries(dotCommands).map(([name, each]) => [`${name} ${each.operands}`, each.describe]);
      printLines(state, [...formatTable(rows, 'll'), '', 'SQL ends with a semicolon. Ctrl-C stops a query.']);
    },
  },
  '.exit': {
    operands: '',
    describe: 'Leave, as .quit and Ctrl-D do',
    pattern: /^$/,
    run(state) {
      state.isDone = true;
    },
  },
};

export async function runDotCommand(state: PromptState, line: string, signal: AbortSignal): Promise<void> {
  const [, word = '', rest = ''] = /^(\S+?)(?:\s+(.*?))?\s*;?$/.exec(line.trim()) ?? [];
  const name = word === '.quit' ? '.exit' : word.toLowerCase();
  const command = dotCommands[name];
  if (!command) {
    const hint = didYouMean(word, Object.keys(dotCommands)) ?? '.help lists the commands.';
    throw new DumpError(`unknown command ${word}`, { hint });
  }
  const operands = command.pattern.exec(rest);
  if (!operands) throw new DumpError(`usage: ${name} ${command.operands}`.trimEnd());
  await command.run(state, operands.slice(1), signal);
}
