import { createHash } from 'node:crypto';
import type { Reading } from '../dialects/reading.js';
import type { Assignment } from '../scan/statement.js';
import { drawnSequenceName } from '../schema/columns.js';
import { readType } from '../schema/types.js';
import { Cursor } from '../sql/cursor.js';
import { decodeText, findEncoding, isValidText } from '../sql/encoding.js';
import type { QualifiedName } from '../sql/names.js';
import type { Session } from '../sql/session.js';
import type { Syntax } from '../sql/syntax.js';
import type { Token } from '../sql/tokenizer.js';
import type { ColumnType } from '../sql/types.js';
import { formatDate, formatMoment, formatTime, now, parseStoredDate } from './dates.js';
import { callFunction, concatenate } from './functions.js';
import { binaryValue, DEFAULT, hexValue, Kind, NULL, numberValue, textValue, type Value } from './value.js';

export interface Environment {
  syntax: Syntax;
  reading: Reading;
  session: Session;
  assignments?: Assignment;
  nextValue(sequence: QualifiedName): bigint | undefined;
  /** Told of each value that the dump does not hold as such. */
  notice(what: 'clock' | 'random' | 'crlf' | 'encoding'): void;
  /** Tells this field from every other in the dump. */
  place?(): string;
}

const CLOCK =
  /^(NOW|CURRENT_TIMESTAMP|LOCALTIMESTAMP|SYSDATE|SYSTIMESTAMP|GETDATE|GETUTCDATE|SYSDATETIME|SYSUTCDATETIME|UTC_TIMESTAMP)$/;
const CALENDAR = /^(CURRENT_DATE|CURDATE)$/;
const RANDOM_UUID = /^(UUID|NEWID|NEWSEQUENTIALID|GEN_RANDOM_UUID|UUID_GENERATE_V[14])$/;
const MAX_DEPTH = 200;

/** Works out the literals and expressions that rows are written in. Text comes out as UTF-8. */
export class Evaluator {
  private depth = 0;

  /** With `wantsBytes`, strings are a blob's bytes and are not decoded. */
  constructor(
    private readonly cursor: Cursor,
    private readonly environment: Environment,
    private readonly wantsBytes = false,
  ) {}

  /** All of the cursor's tokens as one value. Nothing if only a server could say. */
  whole(): Value | undefined {
    const { cursor, environment } = this;
    const value = this.expression();
    if (value && cursor.done) return environment.reading.emptyIsNull && this.isEmptyLiteral(value) ? NULL : value;
    while (!cursor.done) cursor.next();
    const sequence = drawnSequenceName(cursor.tokensSince(0));
    const next = sequence && environment.nextValue(sequence);
    return next === undefined ? undefined : numberValue(next);
  }

  private isEmptyLiteral(value: Value): boolean {
    return value.kind === Kind.Text && value.bytes.length === 0 && this.cursor.tokensSince(0)[0]?.key !== 'EMPTY_CLOB';
  }

  private expression(): Value | undefined {
    const { cursor } = this;
    const { reading } = this.environment;
    if (this.depth++ > MAX_DEPTH) return undefined;
    const parts = [this.term()];
    const joins = (): boolean => {
      if (cursor.key === '||') return !reading.pipesMeanOr;
      return cursor.key === '+' && reading.plusJoinsText === true && parts[0]?.kind !== Kind.Number;
    };
    while (parts.at(-1) && joins()) {
      cursor.next();
      parts.push(this.term());
    }
    this.depth--;
    if (parts.length === 1) return parts[0];
    if (!parts.every((part) => part !== undefined)) return undefined;
    return !reading.emptyIsNull && parts.some((part) => part.kind === Kind.Null) ? NULL : concatenate(parts);
  }

  private term(): Value | undefined {
    const { cursor } = this;
    const sign = cursor.acceptAny('-', '+');
    let value = this.primary();
    while (value && cursor.accept('::')) value = this.cast(value, readType(cursor, this.environment.reading)?.type);
    if (cursor.accept('COLLATE')) cursor.qualifiedName();
    if (!sign || !value) return value;
    if (value.kind !== Kind.Number) return undefined;
    return sign === '-' ? numberValue(`-${value.bytes}`.replace(/^--/, '')) : value;
  }

  private primary(): Value | undefined {
    const { cursor } = this;
    const token = cursor.next();
    switch (token.kind) {
      case 'number':
        return numberValue(token.text);
      case 'string':
        return this.strings(token);
      case 'hex':
        return hexValue(token.text);
      case 'bits':
        return this.bits(token.text);
      case 'word':
        return this.word(token);
      // SQLite takes a quoted name that names nothing for a string.
      case 'name':
        return this.environment.reading.looseTypes ? textValue(token.text) : undefined;
    }
    if (token.key !== '(') return undefined;
    const value = this.expression();
    return cursor.accept(')') ? value : undefined;
  }

  private bits(digits: string): Value | undefined {
    if (!/^[01]*$/.test(digits)) return undefined;
    if (this.environment.reading.binaryInText) return textValue(digits);
    const hex = BigInt(`0b0${digits}`).toString(16);
    return hexValue(hex.padStart(Math.ceil(digits.length / 8) * 2, '0'));
  }

  /** Strings that stand side by side are one. */
  private strings(first: Token): Value {
    const { cursor, environment } = this;
    const tokens = [first];
    while (cursor.peek().kind === 'string') tokens.push(cursor.next());
    let bytes: Buffer = tokens.length === 1 ? first.bytes! : Buffer.concat(tokens.map((token) => token.bytes!));
    if (first.prefix === '_BINARY') return binaryValue(bytes);
    if (this.wantsBytes) return { kind: Kind.Text, bytes };

    const literal = cursor.bytes.subarray(first.start, cursor.offset);
    if (environment.reading.clientFoldsCrlf && literal.includes('\r\n')) {
      environment.notice('crlf');
      const folded = Buffer.from(literal.toString('latin1').replaceAll('\r\n', '\n'), 'latin1');
      const again = { ...environment, reading: { ...environment.reading, clientFoldsCrlf: false } };
      return new Evaluator(new Cursor(folded, environment.syntax, environment.session), again).primary()!;
    }
    const introduced = first.prefix?.startsWith('_') ? findEncoding(first.prefix.slice(1)) : undefined;
    bytes = toUtf8(bytes, first.prefix === 'U' ? undefined : (introduced ?? environment.session.encoding), environment);
    const isPadded = first.prefix === 'N' && environment.reading.nationalIsPadded;
    return isPadded ? textValue(bytes.toString().replace(/(?<! ) +$/, '')) : { kind: Kind.Text, bytes };
  }

  private word({ key, text }: Token): Value | undefined {
    const { cursor, environment } = this;
    if (key === 'NULL') return NULL;
    if (key === 'DEFAULT') return DEFAULT;
    if (key === 'TRUE' || key === 'FALSE') return numberValue(key === 'TRUE' ? 1 : 0);
    if (/^(INF|INFINITY|NAN)$/.test(key)) return numberValue(key === 'NAN' ? 'NaN' : 'Infinity');
    if (/^\$\d*$/.test(key)) return this.money(text);
    if (CLOCK.test(key) || CALENDAR.test(key) || cursor.peek(1).text === 'now') return this.clock(key);
    // `DATE '2024-02-29'`, `INTERVAL '1-2' YEAR TO MONTH`, `_binary 'x'`, `_utf8 0x78`
    if (/^(DATE|TIME|TIMESTAMP|INTERVAL|_\w+)$/.test(key) && ['string', 'hex'].includes(cursor.peek().kind)) {
      const value = new Evaluator(cursor, environment, key === '_BINARY').primary();
      if (key === 'INTERVAL') return this.interval(value);
      return key === '_BINARY' && value ? binaryValue(value.bytes) : value;
    }
    if (key === 'ARRAY' && cursor.key === '[') return this.array();
    let name = key;
    while (cursor.accept('.') || (cursor.peek(2).key === '(' && cursor.accept('::'))) name = cursor.next().key;
    if (!cursor.accept('(')) return this.variable(name);
    if (RANDOM_UUID.test(name) && cursor.accept(')')) return this.uuid();
    if (name === 'CAST' || name === 'CONVERT') return this.conversion(name);
    const values: (Value | undefined)[] = [];
    while (cursor.key !== ')' && (values.length === 0 || (values.at(-1) && cursor.accept(','))))
      values.push(this.expression());
    if (cursor.accept('USING')) cursor.next();
    const isWhole = cursor.accept(')') && values.every((value) => value !== undefined);
    return isWhole ? callFunction(name, values, environment.reading) : undefined;
  }

  /** Every read of a dump makes up the same ones, so that commands agree with each other. */
  private uuid(): Value {
    const { environment } = this;
    environment.notice('random');
    const hex = createHash('sha1')
      .update(environment.place?.() ?? '')
      .digest('hex');
    return textValue(hex.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-4$3-8$4-$5'));
  }

  /** `ARRAY[1, 2]` as `{1,2}`. */
  private array(): Value | undefined {
    const { cursor } = this;
    const elements: string[] = [];
    if (this.depth++ > MAX_DEPTH) return undefined;
    cursor.next();
    while (cursor.key !== ']' && (elements.length === 0 || cursor.accept(','))) {
      const isNested = cursor.key === '[' || cursor.key === 'ARRAY';
      const value = cursor.key === '[' ? this.array() : this.expression();
      if (!value || value.kind > Kind.Text) return undefined;
      const text = value.kind === Kind.Null ? 'NULL' : value.bytes.toString();
      const needsQuotes = value.kind === Kind.Text && !isNested && /^$|^null$|[\s{},"\\]/i.test(text);
      elements.push(needsQuotes ? `"${text.replace(/["\\]/g, '\\$&')}"` : text);
    }
    this.depth--;
    return cursor.accept(']') ? textValue(`{${elements.join(',')}}`) : undefined;
  }

  private interval(value: Value | undefined): Value | undefined {
    const { cursor } = this;
    const unit = cursor.acceptAny('YEAR', 'MONTH', 'DAY', 'HOUR', 'MINUTE', 'SECOND');
    const isRange = cursor.skipTo('TO', ',', '||') && cursor.key === 'TO';
    cursor.skipTo(',', '||');
    return value && unit && !isRange ? textValue(`${value.bytes} ${unit.toLowerCase()}`) : value;
  }

  /** `$20.00` */
  private money(start: string): Value {
    const { cursor } = this;
    let digits = start.slice(1);
    while (cursor.peek().start === cursor.offset && /^[-.\d]+$/.test(cursor.peek().text)) digits += cursor.next().text;
    return numberValue(digits);
  }

  private clock(key: string): Value | undefined {
    const { cursor } = this;
    if (cursor.peek(1).text === 'now' && !(/^DATE(TIME)?$/.test(key) && cursor.peek(2).key === ')')) return undefined;
    if (cursor.key === '(') cursor.skip();
    this.environment.notice('clock');
    return textValue(CALENDAR.test(key) || key === 'DATE' ? formatDate(now) : formatMoment(now));
  }

  private variable(name: string): Value | undefined {
    const { environment } = this;
    let assignment = environment.assignments;
    while (assignment && assignment.name !== name) assignment = assignment.previous;
    if (!assignment) return undefined;
    const cursor = new Cursor(assignment.expression, environment.syntax, environment.session);
    const inner = new Evaluator(cursor, { ...environment, assignments: assignment.previous }, this.wantsBytes);
    inner.depth = this.depth;
    return inner.whole();
  }

  private conversion(name: string): Value | undefined {
    const { cursor } = this;
    const { reading } = this.environment;
    const typeIsFirst = name === 'CONVERT' && reading.convertsTypeFirst;
    let type = typeIsFirst ? readType(cursor, reading)?.type : undefined;
    if (typeIsFirst && !cursor.accept(',')) return undefined;
    const value = this.expression();
    if (!value) return undefined;
    if (cursor.accept('USING')) type = { kind: 'text', name: cursor.next().text, written: '' };
    else if (!typeIsFirst && cursor.acceptAny('AS', ',')) type = readType(cursor, reading)?.type;
    const style = typeIsFirst && cursor.accept(',') ? Number(cursor.next().text) % 100 : undefined;
    cursor.skipTo();
    if (!cursor.accept(')')) return undefined;
    // Styles 3, 4 and 5 put the day first, whatever the session says.
    const isDayFirst = style !== undefined && style >= 3 && style <= 5 && value.kind === Kind.Text;
    if (isDayFirst) return textValue(value.bytes.toString().replace(/^(\d\d?)\W(\d\d?)\W(\d{4})/, '$3-$2-$1'));
    if ((style === 1 || style === 2) && type?.kind === 'binary')
      return hexValue(value.bytes.toString().replace(/^0x/i, ''));
    return this.cast(value, type);
  }

  /** Most casts in dumps name the column's own type, which reading the value for its column applies anyway. */
  private cast(value: Value, type: ColumnType | undefined): Value | undefined {
    if (!type || value.kind === Kind.Null) return type && value;
    if (value.kind === Kind.Number && type.kind === 'integer' && value.bytes.includes('.')) return undefined;
    if (value.kind !== Kind.Binary) return value;
    if (type.kind === 'text' || type.kind === 'json')
      return { kind: Kind.Text, bytes: toUtf8(value.bytes, undefined, this.environment) };
    if (!this.environment.reading.hasBinaryDates || !['date', 'time', 'timestamp'].includes(type.kind)) return value;
    const moment = parseStoredDate(value.bytes, type.name);
    return moment && textValue(type.kind === 'time' ? formatTime(moment) : formatMoment(moment));
  }
}

/** Text of the dump's as UTF-8. */
export function toUtf8(bytes: Buffer, encoding: string | undefined, environment: Pick<Environment, 'notice'>): Buffer {
  const isValid = isValidText(bytes, encoding);
  if (isValid && (encoding === undefined || encoding === 'utf-8')) return bytes;
  if (!isValid) environment.notice('encoding');
  return Buffer.from(decodeText(bytes, isValid ? encoding : undefined));
}
