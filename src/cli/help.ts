// yargs lays out the help from what is declared here. The man pages and the reference share the wording.
import type { Argv } from 'yargs';
import { type Command, declaredFlags, type Flag, flagSpellings, shortNames } from './command.js';

export const TAGLINE = 'Work on SQL dumps too big to open, without a database';

/** Returns a line such as `sql-splitter split FILE... [options]`. */
export function usageLine({ name, operands }: Command): string {
  const words = operands.map((operand) => {
    const word = operand.many ? `${operand.name}...` : operand.name;
    return operand.optional ? `[${word}]` : word;
  });
  return ['sql-splitter', name, ...words, '[options]'].join(' ');
}

/** Returns the text that follows a flag's name, such as ` FILE`. It is empty for a boolean flag. */
function valueSuffix(flag: Flag, choicesLabel: string | undefined): string {
  if (flag.type === 'boolean') return '';
  const isNumeric = flag.type === 'number' || flag.type === 'integer';
  const label = flag.value ?? choicesLabel ?? (isNumeric ? 'N' : 'VALUE');
  return flag.implicitValue === undefined ? ` ${label}` : ` [${label}]`;
}

/** Returns a label such as `-o, --output FILE`. */
export function flagLabel(name: string, flag: Flag): string {
  return flagSpellings(name, flag).join(', ') + valueSuffix(flag, flag.choices?.join('|'));
}

export function flagDescription({ describe, required, type }: Flag): string {
  const notes = [required && '(required)', type === 'repeated' && '(repeatable)'];
  return [describe, ...notes].filter(Boolean).join(' ');
}

export function declareMainHelp(parser: Argv): void {
  parser
    .usage(`sql-splitter: ${TAGLINE.replace(/^W/, 'w')}.\nMySQL, MariaDB, PostgreSQL, SQLite, SQL Server and Oracle.`)
    .usage('\nUsage: sql-splitter COMMAND [arguments] [options]')
    .example('sql-splitter analyze dump.sql.gz', '')
    .example('sql-splitter split dump.sql.gz --tables users', '');
}

export function declareCommandHelp(parser: Argv, command: Command): void {
  const aliasNote = command.alias ? `   (alias: ${command.alias})` : '';
  parser.usage(`Usage: ${usageLine(command)}${aliasNote}\n\n${command.description}`);
  for (const { name, describe } of command.operands) parser.positional(name, { describe });
  for (const [name, flag] of declaredFlags(command)) {
    // yargs has no setting for the name of a value, so that name is made part of the flag's own.
    const label = name + valueSuffix(flag, flag.choices && 'NAME');
    // The choices go under the description, because in the label they would widen the column for every flag.
    const choices = flag.choices ? `\nOne of: ${flag.choices.join(', ')}` : '';
    parser.option(label, { alias: shortNames(flag), describe: flagDescription(flag) + choices });
  }
  // An example and its purpose get a line each. In two columns the example would wrap, and could not be pasted.
  for (const [line, purpose] of command.examples) {
    parser.example(`# ${purpose}`, '');
    parser.example(`sql-splitter ${line}`, '');
  }
}
