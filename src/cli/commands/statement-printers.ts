import type { ListedStatement, StatementSink, StatementsSummary } from '../../jobs/statements/index.js';
import type { Sink } from '../../output/sink.js';
import { printable } from '../table.js';

/** Writes statements as they come, and what is left to say at the end. */
export interface Printer extends StatementSink {
  finish(summary: StatementsSummary): void;
}

/** Keeps the layout of SQL, and makes every other control character visible. */
export function printableLines(text: string): string {
  return text.replace(/(?:[^\t\n\r]|\r(?!\n))+/g, printable);
}

/** Prints each statement under a heading. Control characters are made visible only for a terminal. */
export function textPrinter(output: Sink, isTerminal: boolean): Printer {
  const shown = isTerminal ? printableLines : (text: string): string => text;
  let count = 0;
  return {
    statement({ type, table, content, ...place }) {
      const position =
        place.start_line && `${place.start_line}:${place.start_column}-${place.end_line}:${place.end_column}`;
      const heading = printable([`#${++count}`, type, table, position].filter(Boolean).join('  '));
      if (content === undefined) output.write(`${heading}\n`);
      else output.write(`${count > 1 ? '\n' : ''}-- ${heading}\n${shown(content)}\n`);
    },
    data: (text) => output.write(shown(text)),
    endData: () => output.write('\\.\n'),
    finish() {},
  };
}

/** Writes a statement's JSON. COPY data is its last field, which stays open while the data passes through. */
function jsonWriter(output: Sink, format: (statement: ListedStatement) => string): StatementSink {
  let closing = '';
  return {
    statement(statement) {
      const json = format(statement);
      const dataEnd = statement.data === undefined ? json.length : json.lastIndexOf('"');
      closing = json.slice(dataEnd);
      output.write(json.slice(0, dataEnd));
    },
    data: (text) => output.write(JSON.stringify(text).slice(1, -1)),
    endData: () => output.write(closing),
  };
}

/** Prints a line for each statement, and then one for each error. */
export function jsonLinesPrinter(output: Sink): Printer {
  return {
    ...jsonWriter(output, (statement) => `${JSON.stringify(statement)}\n`),
    finish({ errors }) {
      for (const error of errors) output.write(`${JSON.stringify({ error })}\n`);
    },
  };
}

/** Prints the same text as `JSON.stringify(result, undefined, indent)`, without holding the result in memory. */
export function jsonPrinter(output: Sink, indent: string): Printer {
  const stringify = (value: unknown): string => JSON.stringify(value, undefined, indent);
  const newline = (depth: number): string => indent && `\n${indent.repeat(depth)}`;
  let count = 0;
  return {
    ...jsonWriter(output, (statement) => {
      return `${count++ > 0 ? ',' : ''}${newline(2)}${stringify(statement).replaceAll('\n', newline(2))}`;
    }),
    begin(dialect) {
      const opening = stringify({ dialect, statements: [] });
      output.write(opening.slice(0, opening.lastIndexOf(']')));
    },
    finish({ dialect: _, ...rest }) {
      output.write(`${count > 0 ? newline(1) : ''}],${stringify(rest).slice(1)}\n`);
    },
  };
}
