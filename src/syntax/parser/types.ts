import { wordSet } from '../grammar.js';
import type { TypeName } from '../tree/index.js';
import type { Parser } from './parser.js';

/** Words that go on with a type's name. */
const NAME_WORDS = wordSet('VARYING PRECISION RAW VARCHAR VARBINARY CHAR BIG INT INTEGER CHARACTER');
const INTERVAL_WORDS = wordSet('YEAR MONTH DAY HOUR MINUTE SECOND TO');
/** Words that cannot be a type, so that a column before them has none. */
const CLAUSE_WORDS = wordSet(
  'CONSTRAINT PRIMARY NOT NULL UNIQUE CHECK DEFAULT COLLATE REFERENCES GENERATED AS ENABLE DISABLE WITH VISIBLE INVISIBLE',
);
/** The most digits that an Oracle NUMBER has, which is what the star in `NUMBER(*, 2)` means. */
const ALL_DIGITS = 38;

function readArguments(parser: Parser, { numbers, labels }: TypeName): void {
  if (!parser.accept('(')) return;
  while (!parser.done && !parser.accept(')')) {
    const sign = parser.accept('-') ? -1 : 1;
    const token = parser.peek();
    if (token.kind === 'number') numbers.push(sign * Number(token.text));
    if (token.key === '*' && parser.peek(1).key === ',') numbers.push(ALL_DIGITS);
    if (token.kind === 'string') labels.push(token.text);
    parser.skip();
  }
}

/** Reads more of a name such as `double precision`. Returns false if the name has ended. */
function readNameTail(parser: Parser, type: TypeName, isFree: boolean): boolean {
  if (type.name === 'interval' && INTERVAL_WORDS.has(parser.key)) {
    parser.next();
    return true;
  }
  const goesOn = isFree ? parser.peek().kind === 'word' && !CLAUSE_WORDS.has(parser.key) : NAME_WORDS.has(parser.key);
  const words =
    goesOn && !parser.at('CHARACTER', 'SET') && parser.key !== 'AUTO_INCREMENT'
      ? parser.next().text
      : parser.acceptPhrase('WITH LOCAL TIME ZONE', 'WITH TIME ZONE', 'WITHOUT TIME ZONE');
  if (words) type.name += ` ${words.toLowerCase()}`;
  return words !== undefined;
}

function readArraySuffix(parser: Parser): boolean {
  let isArray = parser.accept('ARRAY');
  while (parser.accept('[')) {
    isArray = true;
    if (parser.skipTo(']')) parser.next();
  }
  return isArray;
}

/** Reads a type, if one comes next. With `isFree`, its name goes on up to the first word that opens a clause. */
export function parseType(parser: Parser, isFree = parser.grammar.hasFreeTypeNames ?? false): TypeName | undefined {
  const start = parser.index;
  if (CLAUSE_WORDS.has(parser.key) || parser.peek().kind === 'string') return undefined;
  const path = parser.qualifiedName();
  if (!path) return undefined;
  const name = path.at(-1)!.text.toLowerCase();
  const type: TypeName = { kind: 'type', name, written: '', isQualified: path.length > 1, numbers: [], labels: [] };
  do readArguments(parser, type);
  while (readNameTail(parser, type, isFree));
  while (['UNSIGNED', 'SIGNED', 'ZEROFILL'].includes(parser.key)) type.isUnsigned = parser.next().key !== 'SIGNED';
  type.written = parser.textSince(start);
  if (!readArraySuffix(parser)) return type;
  return {
    kind: 'type',
    name: `${type.name}[]`,
    written: parser.textSince(start),
    numbers: [],
    labels: [],
    element: type,
  };
}
