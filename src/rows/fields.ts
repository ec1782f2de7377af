// This is the plain way to cut a row into fields, for the rows that the kernel leaves alone.

import type { RowsHead } from '../scan/statement.js';
import type { CopyOptions } from '../sql/copy-options.js';
import { Cursor } from '../sql/cursor.js';
import { type PairTest, pairTestFor } from '../sql/encoding.js';
import type { Session } from '../sql/session.js';
import type { Syntax } from '../sql/syntax.js';
import { unescapeBytes } from '../sql/unescape.js';
import { Kind, NULL, type Value } from './value.js';

/** A field's offsets in its row. A COPY field also has its value, still in the dump's encoding; any other is SQL. */
export interface RawField {
  start: number;
  end: number;
  value?: Value;
}

function sqlFields(cursor: Cursor, form: RowsHead['form']): RawField[] | undefined {
  const fields: RawField[] = [];
  if (form === 'values') cursor.next();
  if (cursor.done || cursor.key === ')') return fields;
  do {
    if (form === 'set' && !(cursor.qualifiedName() && cursor.accept('='))) return undefined;
    const first = cursor.index;
    const { start } = cursor.peek();
    // An array's elements are separated by commas too.
    for (let brackets = 0; !cursor.done && cursor.key !== ')'; cursor.skip()) {
      if (cursor.key === '[') brackets++;
      if (cursor.key === ']') brackets--;
      if (brackets <= 0 && (cursor.key === ',' || (form === 'select' && cursor.key === 'AS'))) break;
    }
    if (cursor.index === first) return undefined;
    fields.push({ start, end: cursor.offset });
    cursor.skipTo(',');
  } while (cursor.accept(','));
  return fields;
}

function copyValue(bytes: Buffer, options: CopyOptions, isPair: PairTest | undefined): Value {
  if (bytes.toString('latin1', 0, options.nullText.length + 1) === options.nullText) return NULL;
  if (options.format !== 'csv') return { kind: Kind.Text, bytes: unescapeBytes(bytes, 0, 'copy', isPair) };
  const [quote, escaper] = [options.quote.charCodeAt(0), options.escape.charCodeAt(0)];
  const value: number[] = [];
  for (let at = 0, isQuoted = false; at < bytes.length; at++) {
    const isEscape = isQuoted && bytes[at] === escaper && (bytes[at + 1] === quote || bytes[at + 1] === escaper);
    if (isEscape) value.push(bytes[++at]!);
    else if (bytes[at] === quote) isQuoted = !isQuoted;
    else value.push(bytes[at]!);
  }
  return { kind: Kind.Text, bytes: Buffer.from(value) };
}

function copyFields(line: Buffer, options: CopyOptions, isPair: PairTest | undefined): RawField[] {
  const length = line.length - (line[line.length - 2] === 0x0d ? 2 : 1);
  const delimiter = options.delimiter.charCodeAt(0);
  const quote = options.format === 'csv' ? options.quote.charCodeAt(0) : -1;
  const fields: RawField[] = [];
  let isQuoted = false;
  for (let start = 0, at = 0; at <= length; at++) {
    const byte = line[at]!;
    if (at === length || (byte === delimiter && !isQuoted)) {
      fields.push({ start, end: at, value: copyValue(line.subarray(start, at), options, isPair) });
      start = at + 1;
    } else if (byte === quote) {
      isQuoted = !isQuoted;
    } else if (at + 1 < length) {
      const escapes = quote < 0 ? byte === 0x5c : isQuoted && byte === options.escape.charCodeAt(0);
      if (escapes || isPair?.(byte, line[at + 1]!)) at++;
    }
  }
  return fields;
}

/** Splits a row into its fields. Returns undefined if the row is not a list of values. */
export function splitRow(row: Buffer, head: RowsHead, syntax: Syntax, session: Session): RawField[] | undefined {
  if (!head.copy) return sqlFields(new Cursor(row, syntax, session), head.form);
  return head.copy.format === 'binary' ? undefined : copyFields(row, head.copy, pairTestFor(session.encoding));
}
