import { allFlags, type Command, type Flag, mainFlags, spellingsOf } from './command.js';

export const TAGLINE = 'Work on SQL dumps too big to open, without a database';

const WIDTH = 100;

export function usageOf({ name, operands }: Command): string {
  const words = operands.map((operand) => {
    const word = `${operand.name}${operand.many ? '...' : ''}`;
    return operand.optional ? `[${word}]` : word;
  });
  return ['sql-splitter', name, ...words, '[options]'].join(' ');
}

/** `-o, --output FILE` */
export function flagLabel(name: string, flag: Flag): string {
  const value =
    flag.value ?? flag.choices?.join('|') ?? (flag.type === 'number' || flag.type === 'integer' ? 'N' : 'VALUE');
  const argument = flag.bare === undefined ? ` ${value}` : ` [${value}]`;
  return `${spellingsOf(name, flag).join(', ')}${flag.type === 'boolean' ? '' : argument}`;
}

export function flagDescription({ describe, required, type }: Flag): string {
  return `${describe}${required ? ' (required)' : ''}${type === 'repeated' ? ' (repeatable)' : ''}`;
}

function wrap(text: string, indent: number): string {
  const lines = [''];
  for (const word of text.split(' ')) {
    const last = lines.at(-1)!;
    if (last && indent + last.length + word.length >= WIDTH) lines.push(word);
    else lines[lines.length - 1] = last ? `${last} ${word}` : word;
  }
  return lines.join(`\n${' '.repeat(indent)}`);
}

function columns(rows: readonly (readonly [string, string])[]): string {
  const width = Math.min(30, Math.max(...rows.map(([label]) => label.length))) + 4;
  const row = ([label, text]: readonly [string, string]): string => {
    const start = label.length + 4 > width ? `  ${label}\n${' '.repeat(width)}` : `  ${label}`.padEnd(width);
    return `${start}${wrap(text, width)}`;
  };
  return rows.map(row).join('\n');
}

export function commandHelp(command: Command): string {
  const flags = allFlags(command).map(
    ([name, flag]) => [`${flag.short ? '' : '    '}${flagLabel(name, flag)}`, flagDescription(flag)] as const,
  );
  return [
    `Usage: ${usageOf(command)}${command.alias ? `   (alias: ${command.alias})` : ''}`,
    wrap(command.description, 0),
    `Arguments:\n${columns(command.operands.map(({ name, describe }) => [name, describe]))}`,
    `Options:\n${columns(flags)}`,
    `Examples:\n${command.examples.map(([line, purpose]) => `  # ${purpose}\n  sql-splitter ${line}`).join('\n')}`,
  ].join('\n\n');
}

export function mainHelp(commands: readonly Command[]): string {
  return [
    `sql-splitter: ${TAGLINE.replace(/^W/, 'w')}.\nMySQL, MariaDB, PostgreSQL, SQLite, SQL Server and Oracle.`,
    'Usage: sql-splitter COMMAND [arguments] [options]',
    `Commands:\n${columns(commands.map(({ name, alias, summary }) => [alias ? `${name} (${alias})` : name, summary]))}`,
    `Options:\n${columns(Object.entries(mainFlags).map(([name, flag]) => [flagLabel(name, flag), flag.describe]))}`,
    'Examples:\n  sql-splitter analyze dump.sql.gz\n  sql-splitter split dump.sql.gz --tables users',
  ].join('\n\n');
}
