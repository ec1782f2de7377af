import { Cursor } from '../../sql/cursor.js';
import { nameText, parseNameInString, type QualifiedName } from '../../sql/names.js';

/** What the words around a name show it to be. A `word` may be anything but a table, a column most likely. */
export type NameUsage = 'table' | 'written table' | 'parent' | 'key' | 'call' | 'role' | 'schema' | 'word';

/** A name in a statement that may be another object's. */
export interface NameMention {
  name: QualifiedName;
  usage: NameUsage;
  /** The name stands in a routine's quoted body, which the server does not look into until the routine runs. */
  inBody: boolean;
}

const USAGE_AFTER: Record<string, NameUsage> = {
  FROM: 'table',
  JOIN: 'table',
  TABLE: 'table',
  SETOF: 'table',
  RETURNS: 'table',
  LIKE: 'table',
  INHERIT: 'parent',
  INTO: 'written table',
  UPDATE: 'written table',
  TRUNCATE: 'written table',
  REFERENCES: 'key',
  CALL: 'call',
  EXEC: 'call',
  EXECUTE: 'call',
  '=': 'call',
  TO: 'role',
  AUTHORIZATION: 'role',
  ROLE: 'role',
  SCHEMA: 'schema',
};
/** These keywords open a list in which every name after a comma is used as the first is. */
const LISTS = ['FROM', 'JOIN', 'UPDATE', 'TRUNCATE', 'TO'];
const LIST_ENDS = 'SELECT WHERE SET GROUP ORDER HAVING WINDOW LIMIT UNION VALUES RETURNING INTO FOR ; LOOP THEN'.split(
  ' ',
);
/** After these tokens, UPDATE names an event or a clause, and no table follows. */
const BEFORE_UPDATE_EVENT = ['ON', 'FOR', 'DO', 'KEY', 'OR', 'BEFORE', 'AFTER', 'OF', ','];
/** Dynamic SQL is a string in a block that is itself a string. */
const MAX_QUOTING = 2;
const QUALIFIED_NAME = /^(?:"[^"]+"|[\w$]+)(?:\.(?:"[^"]+"|[\w$]+))+$/;

interface MentionOptions {
  /** The statement is a CREATE TABLE, whose own column names are left out. */
  definesColumns?: boolean;
  /** Any string may be dynamic SQL. Otherwise only a routine's quoted body is read. */
  stringsAreCode?: boolean;
}

class MentionReader {
  readonly found = new Map<string, NameMention>();
  /** For each open parenthesis, the use of the names in its comma-separated list. */
  private readonly lists: (NameUsage | undefined)[] = [undefined];
  private expected: NameUsage | undefined;
  private previous = '';

  constructor(
    private readonly options: MentionOptions,
    private readonly depth = 0,
  ) {}

  read(cursor: Cursor, inBody: boolean): void {
    while (!cursor.done) {
      const { kind, key } = cursor.peek();
      if (kind === 'string') this.readString(cursor, inBody);
      else if (kind === 'word' || kind === 'name') this.readName(cursor, inBody);
      else cursor.next();
      this.follow(key);
    }
  }

  private add(name: QualifiedName, usage: NameUsage, inBody: boolean): void {
    this.found.set(`${usage} ${inBody} ${nameText(name)}`, { name, usage, inBody });
  }

  private readName(cursor: Cursor, inBody: boolean): void {
    const name = cursor.qualifiedName()!;
    const opensElement = this.lists.length === 2 && (this.previous === '(' || this.previous === ',');
    if (this.options.definesColumns && opensElement && name.length === 1 && !this.expected) return;
    if (cursor.key === '%')
      this.add(cursor.peek(1).key === 'TYPE' && name.length > 1 ? name.slice(0, -1) : name, 'table', inBody);
    if (this.expected) this.add(name, this.expected, inBody);
    // An operator has no name to look up, so `OPERATOR(public.-)` may mean any of its schema, an extension's too.
    if (name.length === 1 && /^operator$/i.test(name[0]!.text) && cursor.key === '(' && cursor.peek(2).key === '.') {
      const schema = { text: cursor.peek(1).text, quoted: cursor.peek(1).kind !== 'word' };
      for (const text of ['operator', '']) this.add([schema, { text, quoted: true }], 'word', inBody);
    }
    if (this.expected !== 'key') this.add(name, cursor.key === '(' ? 'call' : 'word', inBody);
  }

  private readString(cursor: Cursor, inBody: boolean): void {
    const { bytes, text } = cursor.next();
    const isCode = this.options.stringsAreCode ? this.depth < MAX_QUOTING : this.previous === 'AS' && !inBody;
    if (isCode && bytes) {
      const body = new MentionReader({ stringsAreCode: this.options.stringsAreCode }, this.depth + 1);
      body.read(new Cursor(bytes, cursor.syntax, cursor.session), true);
      for (const [key, mention] of body.found) this.found.set(key, mention);
    } else if (cursor.key === '::' && cursor.peek(1).key.startsWith('REG')) {
      this.add(parseNameInString(text), cursor.peek(1).key === 'REGCLASS' ? 'table' : 'call', inBody);
    } else if (text.length < 200 && QUALIFIED_NAME.test(text)) {
      this.add(parseNameInString(text), 'word', true);
    }
  }

  /** Works out what the next name would be, from the token just read. */
  private follow(key: string): void {
    const { lists, previous } = this;
    const isEvent = key === 'UPDATE' && BEFORE_UPDATE_EVENT.includes(previous);
    let expected = isEvent || !Object.hasOwn(USAGE_AFTER, key) ? undefined : USAGE_AFTER[key];
    if (key === 'FROM' && previous === 'DELETE') expected = 'written table';
    if (key === 'FROM' && previous === 'DISTINCT') expected = undefined;
    if (key === 'OF' && previous === 'PARTITION') expected = 'table';
    // MySQL may write to any table that an UPDATE joins.
    if (key === 'JOIN' && lists.at(-1) === 'written table') expected = 'written table';

    if (key === '(') {
      const listsTables = previous === 'INHERITS' || (this.expected?.endsWith('table') ?? false);
      expected = listsTables ? (this.expected ?? 'parent') : undefined;
      lists.push(expected);
    } else if (key === ')' && lists.length > 1) lists.pop();
    else if (key === ',') expected = lists.at(-1);
    else if (key === 'ONLY' || key === 'IGNORE') expected = this.expected;
    else if (LISTS.includes(key)) lists[lists.length - 1] = expected;
    else if (LIST_ENDS.includes(key)) lists[lists.length - 1] = undefined;
    this.expected = expected;
    this.previous = key;
  }
}

/** Returns the names in a statement, with those in a routine's quoted body. */
export function mentionsIn(cursor: Cursor, options: MentionOptions = {}): NameMention[] {
  const reader = new MentionReader(options);
  cursor.index = 0;
  reader.read(cursor, false);
  return [...reader.found.values()];
}

/**
 * Returns the words in some rows that look like a script's variables. Rows are too many to tokenize, so strings count
 * too.
 */
export function variablesIn(rows: Buffer): Set<string> {
  return new Set(rows.toString('latin1').match(/(?<![\w.])@[\w$#]+/g));
}

/**
 * Returns a statement's keywords, with the pairs that mean something only together. It leaves the cursor at the start.
 */
export function keywordsOf(cursor: Cursor): Set<string> {
  const keywords = new Set<string>();
  cursor.index = 0;
  for (let previous = ''; !cursor.done; ) {
    const { key } = cursor.next();
    keywords.add(key);
    if (previous === 'OR' || previous === 'ADD' || previous === 'DELETE' || previous === 'UPDATE')
      keywords.add(`${previous} ${key}`);
    previous = key;
  }
  cursor.index = 0;
  return keywords;
}
