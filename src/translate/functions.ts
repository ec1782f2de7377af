import type { Reading } from '../dialects/reading.js';
import type { CommonFunction } from '../dialects/writing.js';
import { formatText } from '../sql/notation.js';
import { type Operand, type Operands, refuse } from './operand.js';

type Translation = (operands: Operand[], build: Operands, reading: Reading, name: string) => Operand;

const sqlOf = (operands: readonly Operand[]): string[] => operands.map(({ sql }) => sql);
const familyOf = (operands: readonly Operand[]): Operand['family'] =>
  operands.find(({ family }) => family !== 'other')?.family ?? 'other';

function common(name: CommonFunction, family: Operand['family']): Translation {
  return (operands, build) => build.call(name, family, ...sqlOf(operands.map((operand) => build.value(operand))));
}

/** Spelled the same everywhere. */
function universal(family: Operand['family'] | undefined, arity: number): Translation {
  return (operands, build, _, name) => {
    if (operands.length !== arity) refuse(`${name} with ${operands.length} arguments`);
    const values = operands.map((operand) => (name === 'COUNT' ? build.value(operand) : build.number(operand)));
    return { sql: `${name}(${sqlOf(values).join(', ')})`, family: family ?? values[0]!.family };
  };
}

export function caseOf(
  branches: readonly [condition: string, result: Operand][],
  otherwise: Operand | undefined,
  build: Operands,
): Operand {
  const results = build.alike([...branches.map(([, result]) => result), ...(otherwise ? [otherwise] : [])]);
  const whens = branches.map(([condition], index) => `WHEN ${condition} THEN ${results[index]!.sql}`);
  return {
    sql: `CASE ${whens.join(' ')}${otherwise ? ` ELSE ${results.at(-1)!.sql}` : ''} END`,
    family: familyOf(results),
  };
}

const extreme =
  (name: 'greatest' | 'least'): Translation =>
  (operands, build) =>
    build.call(name, familyOf(operands), ...sqlOf(build.alike(operands)));

const now: Translation = (_, build) => build.call('now', 'moment');

/** SQLite asks for the time with `datetime('now')`. */
const nowOr =
  (clock: CommonFunction, otherwise?: Translation): Translation =>
  (operands, build, reading, name) => {
    const asksForNow =
      operands[0]?.literal?.toLowerCase() === 'now' &&
      operands.slice(1).every(({ literal }) => literal === 'localtime');
    if (asksForNow) return build.call(clock, 'moment');
    return otherwise && operands.length === 1
      ? otherwise(operands, build, reading, name)
      : refuse(`the function ${name}`);
  };

const groups: Record<string, Translation> = {
  'UPPER LOWER LTRIM RTRIM TRIM': universal('text', 1),
  UCASE: (operands, build, reading) => universal('text', 1)(operands, build, reading, 'UPPER'),
  LCASE: (operands, build, reading) => universal('text', 1)(operands, build, reading, 'LOWER'),
  REPLACE: universal('text', 3),
  'ABS SIGN SUM': universal(undefined, 1),
  AVG: universal('number', 1),
  COUNT: universal('integer', 1),
  NULLIF: universal(undefined, 2),
  'MIN MAX': (operands, ...rest) =>
    (operands.length === 1 ? universal(undefined, 1) : extreme(rest[2] === 'MIN' ? 'least' : 'greatest'))(
      operands,
      ...rest,
    ),
  GREATEST: extreme('greatest'),
  LEAST: extreme('least'),
  'COALESCE IFNULL NVL ISNULL': (operands, build) => {
    if (operands.length === 1) return { sql: `(${build.value(operands[0]!).sql} IS NULL)`, family: 'condition' };
    const values = build.alike(operands);
    return { sql: `COALESCE(${sqlOf(values).join(', ')})`, family: familyOf(values) };
  },
  'IF IIF': ([test, yes, no], build) =>
    test && yes && no ? caseOf([[build.condition(test), yes]], no, build) : refuse('IF without three arguments'),
  DECODE: ([subject, ...rest], build) => {
    if (!subject || rest.length < 2) refuse('this form of DECODE');
    const branches: [string, Operand][] = [];
    for (let at = 0; at + 1 < rest.length; at += 2) {
      const [value, match] = build.alike([subject, rest[at]!]);
      branches.push([`${value!.sql} ${rest[at]!.sql === 'NULL' ? 'IS NULL' : `= ${match!.sql}`}`, rest[at + 1]!]);
    }
    return caseOf(branches, rest.length % 2 === 1 ? rest.at(-1) : undefined, build);
  },
  CONCAT: (operands, build, reading) => build.concatenate(operands, !reading.pipesMeanOr),
  'CHAR_LENGTH CHARACTER_LENGTH LEN': common('length', 'integer'),
  LENGTH: (operands, build, reading, name) =>
    common(reading.charGivesBytes ? 'bytes' : 'length', 'integer')(operands, build, reading, name),
  'OCTET_LENGTH DATALENGTH': common('bytes', 'integer'),
  'SUBSTR SUBSTRING MID': (operands, ...rest) =>
    operands[1]?.literal?.startsWith('-')
      ? refuse('a position from the end')
      : common('substring', 'text')(operands, ...rest),
  'INSTR STRPOS': (operands, ...rest) =>
    operands.length === 2 ? common('position', 'integer')(operands, ...rest) : refuse('a search from a position'),
  'CHARINDEX LOCATE': (operands, ...rest) =>
    operands.length === 2
      ? common('position', 'integer')(operands.toReversed(), ...rest)
      : refuse('a search from a position'),
  LEFT: common('left', 'text'),
  RIGHT: common('right', 'text'),
  'CEIL CEILING': common('ceiling', 'number'),
  FLOOR: common('floor', 'number'),
  ROUND: ([value, digits], build) =>
    build.call('round', 'number', build.number(value ?? refuse('ROUND')).sql, digits?.sql ?? '0'),
  MOD: ([a, b]) => (a && b ? { sql: `(${a.sql} % ${b.sql})`, family: a.family } : refuse('MOD')),
  YEAR: common('year', 'integer'),
  MONTH: common('month', 'integer'),
  'DAY DAYOFMONTH': common('day', 'integer'),
  'GROUP_CONCAT STRING_AGG LISTAGG': ([value, separator], build) => {
    if (!value || (separator && separator.literal === undefined)) refuse('this form of joining strings');
    return build.call('join', 'text', build.text(value), separator?.sql ?? formatText(',', build.writing.literals));
  },
  'NOW CURRENT_TIMESTAMP LOCALTIMESTAMP SYSDATE SYSTIMESTAMP GETDATE SYSDATETIME SYSDATETIMEOFFSET': now,
  'TRANSACTION_TIMESTAMP STATEMENT_TIMESTAMP CLOCK_TIMESTAMP GETUTCDATE SYSUTCDATETIME UTC_TIMESTAMP': now,
  'CURRENT_DATE CURDATE': (_, build) => build.call('today', 'moment'),
  'CURRENT_TIME CURTIME LOCALTIME': (_, build) => build.call('clock', 'moment'),
  // Every target's session is in UTC, or has no zone.
  TIMEZONE: ([zone, value]) => (value && zone?.literal?.toUpperCase() === 'UTC' ? value : refuse('a time zone')),
  DATETIME: nowOr('now', ([value], build) => {
    const literal = value?.literal?.replace(/^\d{4}-\d\d-\d\d$/, '$& 00:00:00');
    return literal === undefined
      ? refuse('the function DATETIME')
      : { sql: formatText(literal, build.writing.literals), literal, family: 'text' };
  }),
  DATE: nowOr('today', common('date', 'moment')),
  TIME: nowOr('clock'),
  'UUID NEWID NEWSEQUENTIALID GEN_RANDOM_UUID UUID_GENERATE_V4 UUID_GENERATE_V1': (_, build) =>
    build.call('uuid', 'other'),
};

const translations = new Map(
  Object.entries(groups).flatMap(([names, each]) => names.split(' ').map((name) => [name, each] as const)),
);

/** Functions that are called without parentheses. */
export const BARE_FUNCTIONS = /^(CURRENT_(TIMESTAMP|DATE|TIME)|LOCALTIME(STAMP)?|SYSDATE|SYSTIMESTAMP)$/;

export function translateCall(name: string, operands: Operand[], build: Operands, reading: Reading): Operand {
  return (translations.get(name) ?? refuse(`the function ${name}`))(operands, build, reading, name);
}

/** LIKE, where SQL Server's `[a-z]` needs a regular expression or a glob. */
export function translateLike(value: Operand, pattern: Operand, build: Operands, reading: Reading): string {
  const { literals, functions } = build.writing;
  if (!reading.likeHasClasses || !pattern.literal?.includes('[') || !(functions.glob || functions.matches)) {
    return `(${build.text(value)} LIKE ${pattern.sql})`;
  }
  const parts = pattern.literal.match(/\[[^\]]+\]|[\s\S]/g) ?? [];
  const [any, one] = functions.glob ? ['*', '?'] : ['.*', '.'];
  const translated = parts.map((part) => {
    if (part === '%' || part === '_') return part === '%' ? any : one;
    return part.length === 1 && /[*?.+|(){}$]/.test(part) ? `[${part}]` : part;
  });
  const text = formatText(functions.glob ? translated.join('') : `^${translated.join('')}$`, literals);
  return build.call(functions.glob ? 'glob' : 'matches', 'condition', build.text(value), text).sql;
}
