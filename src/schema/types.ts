import type { Reading } from '../dialects/reading.js';
import type { Cursor } from '../sql/cursor.js';
import type { ColumnType, TypeFacts } from '../sql/types.js';
import type { UserType } from './model.js';

/** Words that go on with a type's name. */
const NAME_WORDS = new Set('VARYING PRECISION RAW VARCHAR VARBINARY CHAR BIG INT INTEGER CHARACTER'.split(' '));
const INTERVAL_WORDS = new Set('YEAR MONTH DAY HOUR MINUTE SECOND TO'.split(' '));

/** Words that cannot be a type, so that a column before them has none. */
const CLAUSE_WORDS = new Set(
  'CONSTRAINT PRIMARY NOT NULL UNIQUE CHECK DEFAULT COLLATE REFERENCES GENERATED AS ENABLE DISABLE WITH VISIBLE INVISIBLE'.split(
    ' ',
  ),
);

export const NO_TYPE: ColumnType = { kind: 'any', name: '', written: '' };

function readArguments(cursor: Cursor, numbers: number[], values: string[]): void {
  if (!cursor.accept('(')) return;
  while (!cursor.done && !cursor.accept(')')) {
    const sign = cursor.accept('-') ? -1 : 1;
    const token = cursor.peek();
    if (token.kind === 'number') numbers.push(sign * Number(token.text));
    // Oracle's NUMBER(*, 2) has the most digits there are.
    if (token.key === '*' && cursor.peek(1).key === ',') numbers.push(38);
    if (token.kind === 'string') values.push(token.text);
    cursor.skip();
  }
}

function readNameTail(cursor: Cursor, words: string[], isLoose: boolean): boolean {
  const start = cursor.index;
  const isInterval = words[0] === 'interval' && INTERVAL_WORDS.has(cursor.key);
  const goesOn = isLoose ? cursor.peek().kind === 'word' && !CLAUSE_WORDS.has(cursor.key) : NAME_WORDS.has(cursor.key);
  if (isInterval || (goesOn && !cursor.at('CHARACTER', 'SET') && cursor.key !== 'AUTO_INCREMENT')) cursor.next();
  else if (!cursor.accept('WITH', 'LOCAL', 'TIME', 'ZONE') && !cursor.accept('WITH', 'TIME', 'ZONE')) {
    cursor.accept('WITHOUT', 'TIME', 'ZONE');
  }
  if (!isInterval) words.push(...cursor.tokensSince(start).map((token) => token.text.toLowerCase()));
  return cursor.index > start;
}

function readArraySuffix(cursor: Cursor): boolean {
  let isArray = cursor.accept('ARRAY');
  while (cursor.accept('[')) {
    isArray = true;
    if (cursor.skipTo(']')) cursor.next();
  }
  return isArray;
}

export interface DeclaredType {
  type: ColumnType;
  /** The domain, alias or enum that it names. */
  user?: UserType;
}

/** Reads a type, if one comes next. */
export function readType(
  cursor: Cursor,
  reading: Reading,
  userTypes?: ReadonlyMap<string, UserType>,
): DeclaredType | undefined {
  const start = cursor.index;
  if (CLAUSE_WORDS.has(cursor.key) || cursor.peek().kind === 'string') return undefined;
  const qualified = cursor.qualifiedName();
  if (!qualified) return undefined;
  const words = [qualified.at(-1)!.text.toLowerCase()];
  const numbers: number[] = [];
  const values: string[] = [];
  do readArguments(cursor, numbers, values);
  while (readNameTail(cursor, words, reading.looseTypes ?? false));
  let unsigned = false;
  while (['UNSIGNED', 'SIGNED', 'ZEROFILL'].includes(cursor.key)) unsigned = cursor.next().key !== 'SIGNED';

  const name = words.join(' ');
  // `public.year` is a type of the dump's own, whatever `year` means to the server.
  const builtIn = qualified.length > 1 && userTypes?.has(name) ? undefined : reading.types.get(name);
  const user = builtIn ? undefined : userTypes?.get(name);
  const facts: TypeFacts = user?.type ?? (builtIn ?? reading.unknownType?.(name))?.(numbers) ?? { kind: 'other' };
  const type: ColumnType = { name, ...facts, written: cursor.textSince(start) };
  if (unsigned) type.unsigned = true;
  if (builtIn && (type.kind === 'enum' || type.kind === 'set')) type.values = values;
  if (!readArraySuffix(cursor)) return { type, user };
  return { type: { kind: 'array', name: `${name}[]`, element: type, written: cursor.textSince(start) } };
}
