import { createHash } from 'node:crypto';
import type { Dialect } from '../dialects/dialect.js';
import type { ValueRules } from '../dialects/parts/values.js';
import type { VariableValue } from '../scan/statement.js';
import { declaredType } from '../schema/types.js';
import { decodeText, findEncoding, isValidText } from '../sql/encoding.js';
import type { QualifiedName } from '../sql/names.js';
import type { Session } from '../sql/session.js';
import type { ColumnType } from '../sql/types.js';
import { drawnSequence, literalOf, withoutCasts, wordOf } from '../syntax/inspect.js';
import { SqlParser } from '../syntax/parse.js';
import type {
  Call,
  Cast,
  Expression,
  Interval,
  List,
  Name,
  Operation,
  StringLiteral,
  Unary,
  Variable,
} from '../syntax/tree/index.js';
import { formatDate, formatTime, formatTimestamp, now, parseStoredDate, withoutTimeOfDay } from './dates.js';
import { callFunction, concatenate } from './functions.js';
import type { Value } from './value.js';
import { binaryValue, DEFAULT, hexValue, Kind, NULL, numberValue, textValue } from './value.js';

export interface Environment {
  dialect: Dialect;
  session: Session;
  assignments?: VariableValue;
  nextValue(sequence: QualifiedName): bigint | undefined;
  /** The evaluator calls this for each value that the dump does not hold as such. */
  notice(what: 'clock' | 'random' | 'crlf' | 'encoding'): void;
  /** Returns a text that tells this field from every other in the dump. */
  place?(): string;
}

const CLOCK =
  /^(NOW|CURRENT_TIMESTAMP|LOCALTIMESTAMP|SYSDATE|SYSTIMESTAMP|GETDATE|GETUTCDATE|SYSDATETIME|SYSUTCDATETIME|UTC_TIMESTAMP)$/;
const CALENDAR = /^(CURRENT_DATE|CURDATE)$/;
const RANDOM_UUID = /^(UUID|NEWID|NEWSEQUENTIALID|GEN_RANDOM_UUID|UUID_GENERATE_V[14])$/;
/** The longest chain of variables that each take their value from the one before. */
const MAX_VARIABLE_CHAIN = 200;
const NON_FINITE: Record<string, string> = { INF: 'Infinity', INFINITY: 'Infinity', NAN: 'NaN' };

/** Works out the literals and expressions that rows and defaults are written in. Text comes out as UTF-8. */
export class Evaluator {
  private readonly valueRules: ValueRules;

  /** With `wantsBytes`, strings are a blob's bytes and are not decoded. */
  constructor(
    private readonly environment: Environment,
    private readonly wantsBytes = false,
    private readonly chain = 0,
  ) {
    this.valueRules = environment.dialect.values;
  }

  /** Returns the value of a field's SQL, or `undefined` if only a server could work it out. */
  ofSql(sql: Buffer): Value | undefined {
    return this.of(new SqlParser(sql, this.environment.dialect, this.environment.session).asExpression());
  }

  of(tree: Expression): Value | undefined {
    const sequence = drawnSequence(tree);
    const next = sequence && this.environment.nextValue(sequence);
    if (sequence) return next === undefined ? undefined : numberValue(next);
    const value = this.value(tree);
    const isEmpty = value?.kind === Kind.Text && value.bytes.length === 0;
    return isEmpty && this.valueRules.emptyIsNull && !(tree.kind === 'call' && wordOf(tree) === 'EMPTY_CLOB')
      ? NULL
      : value;
  }

  private value(node: Expression): Value | undefined {
    switch (node.kind) {
      case 'null':
        return NULL;
      case 'default':
        return DEFAULT;
      case 'boolean':
        return numberValue(Number(node.value));
      case 'number':
        return numberValue(node.digits);
      case 'string':
        return this.string(node);
      case 'hex':
        return hexValue(node.digits);
      case 'bits':
        return this.bits(node.digits);
      case 'typed literal': {
        const value = new Evaluator(this.environment, node.type === '_BINARY').value(node.value);
        return node.type === '_BINARY' && value ? binaryValue(value.bytes) : value;
      }
      case 'interval':
        return this.interval(node);
      case 'name':
      case 'variable':
        return this.named(node);
      case 'unary':
        return this.signed(node);
      case 'operation':
        return this.joined(node);
      case 'collate':
        return this.value(node.operand);
      case 'cast':
        return this.cast(node);
      case 'call':
        return this.call(node);
      case 'array':
        return this.array(node);
      default:
        return undefined;
    }
  }

  private values(nodes: readonly Expression[]): Value[] | undefined {
    const values: Value[] = [];
    for (const node of nodes) {
      const value = this.value(node);
      if (!value) return undefined;
      values.push(value);
    }
    return values;
  }

  private joined({ operator, operands }: Operation): Value | undefined {
    const { plusJoinsText, emptyIsNull } = this.valueRules;
    const parts = operator === '||' || (operator === '+' && plusJoinsText) ? this.values(operands) : undefined;
    if (!parts || (operator === '+' && parts[0]!.kind === Kind.Number)) return undefined;
    return !emptyIsNull && parts.some((part) => part.kind === Kind.Null) ? NULL : concatenate(parts);
  }

  private signed({ operator, operand }: Unary): Value | undefined {
    const value = operator === '-' || operator === '+' ? this.value(operand) : undefined;
    if (value?.kind !== Kind.Number) return undefined;
    return operator === '-' ? numberValue(`-${value.bytes}`.replace(/^--/, '')) : value;
  }

  private bits(digits: string): Value | undefined {
    if (!/^[01]*$/.test(digits)) return undefined;
    if (this.valueRules.binaryInText) return textValue(digits);
    const hex = BigInt(`0b0${digits}`).toString(16);
    return hexValue(hex.padStart(Math.ceil(digits.length / 8) * 2, '0'));
  }

  private string({ bytes, prefix, encoding, written }: StringLiteral): Value | undefined {
    const { environment, valueRules } = this;
    if (prefix === '_BINARY') return binaryValue(bytes);
    if (this.wantsBytes) return { kind: Kind.Text, bytes };
    let text = bytes;
    if (valueRules.clientFoldsCrlf && written.includes('\r\n')) {
      environment.notice('crlf');
      const folded = Buffer.from(written.toString('latin1').replaceAll('\r\n', '\n'), 'latin1');
      const again = new SqlParser(folded, environment.dialect, environment.session).asExpression();
      if (again.kind !== 'string') return undefined;
      text = again.bytes;
    }
    const introduced = prefix.startsWith('_') ? findEncoding(prefix.slice(1)) : undefined;
    text = toUtf8(text, introduced ?? encoding, environment);
    const isPadded = prefix === 'N' && valueRules.nationalIsPadded;
    return isPadded ? textValue(text.toString().replace(/(?<! ) +$/, '')) : { kind: Kind.Text, bytes: text };
  }

  private named(node: Name | Variable): Value | undefined {
    const last = node.name.at(-1);
    if (!last || (node.kind === 'variable' && node.sigil !== '')) return undefined;
    // SQLite takes a quoted name that names nothing for a string.
    if (last.quoted) return this.valueRules.looseTypes && node.name.length === 1 ? textValue(last.text) : undefined;
    const word = wordOf(node);
    if (Object.hasOwn(NON_FINITE, word)) return numberValue(NON_FINITE[word]!);
    return CLOCK.test(word) || CALENDAR.test(word) ? this.clock(CALENDAR.test(word)) : this.variable(word);
  }

  private variable(name: string): Value | undefined {
    const { environment, chain } = this;
    let assignment = environment.assignments;
    while (assignment && assignment.name !== name) assignment = assignment.previous;
    if (!assignment || chain > MAX_VARIABLE_CHAIN) return undefined;
    return new Evaluator({ ...environment, assignments: assignment.previous }, this.wantsBytes, chain + 1).ofSql(
      assignment.expression,
    );
  }

  private call(call: Call): Value | undefined {
    const word = wordOf(call);
    if (call.over || call.filter || call.orderBy || call.isDistinct) return undefined;
    if (CLOCK.test(word) || CALENDAR.test(word)) return this.clock(CALENDAR.test(word));
    if (RANDOM_UUID.test(word) && call.operands.length === 0) return this.uuid();
    const keywords = Object.values(call.keywords ?? {});
    if (keywords.some((keyword) => keyword !== 'USING')) return undefined;
    // What follows USING is the name of a character set.
    const values = this.values(keywords.length > 0 ? call.operands.slice(0, -1) : call.operands);
    // SQLite asks for the time with `datetime('now')`.
    const asksForNow =
      (word === 'DATE' || word === 'DATETIME') && values?.length === 1 && values[0]!.bytes.toString() === 'now';
    return asksForNow ? this.clock(word === 'DATE') : values && callFunction(word, values, this.valueRules);
  }

  private clock(isDayOnly: boolean): Value {
    this.environment.notice('clock');
    return textValue(isDayOnly ? formatDate(now) : formatTimestamp(now));
  }

  /** Makes up a UUID from the field's place, so that every read of a dump, by any command, gets the same one. */
  private uuid(): Value {
    const { environment } = this;
    environment.notice('random');
    const hex = createHash('sha1')
      .update(environment.place?.() ?? '')
      .digest('hex');
    return textValue(hex.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-4$3-8$4-$5'));
  }

  /** Turns `ARRAY[1, 2]` into `{1,2}`. */
  private array({ elements }: List): Value | undefined {
    const values = this.values(elements);
    if (!values || values.some(({ kind }) => kind > Kind.Text)) return undefined;
    const texts = values.map(({ kind, bytes }, at) => {
      const text = kind === Kind.Null ? 'NULL' : bytes.toString();
      const isNested = withoutCasts(elements[at]!).kind === 'array';
      const needsQuotes = kind === Kind.Text && !isNested && /^$|^null$|[\s{},"\\]/i.test(text);
      return needsQuotes ? `"${text.replace(/["\\]/g, '\\$&')}"` : text;
    });
    return textValue(`{${texts.join(',')}}`);
  }

  private interval(node: Interval): Value | undefined {
    const value = node.value.kind === 'string' ? new Evaluator(this.environment).value(node.value) : undefined;
    const [unit, last] = node.units;
    return value && unit && !last ? textValue(`${value.bytes} ${unit.name.toLowerCase()}`) : value;
  }

  private cast(node: Cast): Value | undefined {
    const value = this.value(node.operand);
    if (!value) return undefined;
    const { type } = declaredType(node.type, this.environment.dialect.types);
    const style = Number(literalOf(node.style)) % 100;
    // Styles 3, 4 and 5 put the day first, whatever the session says.
    if (style >= 3 && style <= 5 && value.kind === Kind.Text)
      return textValue(value.bytes.toString().replace(/^(\d\d?)\W(\d\d?)\W(\d{4})/, '$3-$2-$1'));
    if ((style === 1 || style === 2) && type.kind === 'binary')
      return hexValue(value.bytes.toString().replace(/^0x/i, ''));
    return this.converted(value, type);
  }

  /** Most casts in dumps name the column's own type, which reading the value for its column applies anyway. */
  private converted(value: Value, type: ColumnType): Value | undefined {
    if (value.kind === Kind.Number && type.kind === 'integer' && value.bytes.includes('.')) return undefined;
    if (value.kind === Kind.Text && type.kind === 'date') return textValue(withoutTimeOfDay(value.bytes.toString()));
    if (value.kind !== Kind.Binary) return value;
    if (type.kind === 'text' || type.kind === 'json')
      return { kind: Kind.Text, bytes: toUtf8(value.bytes, undefined, this.environment) };
    if (!this.valueRules.hasBinaryDates || !['date', 'time', 'timestamp'].includes(type.kind)) return value;
    const timestamp = parseStoredDate(value.bytes, type.name);
    return timestamp && textValue(type.kind === 'time' ? formatTime(timestamp) : formatTimestamp(timestamp));
  }
}

/** Decodes text from the dump into UTF-8. */
export function toUtf8(bytes: Buffer, encoding: string | undefined, environment: Pick<Environment, 'notice'>): Buffer {
  const isValid = isValidText(bytes, encoding);
  if (isValid && (encoding === undefined || encoding === 'utf-8')) return bytes;
  if (!isValid) environment.notice('encoding');
  return Buffer.from(decodeText(bytes, isValid ? encoding : undefined));
}
