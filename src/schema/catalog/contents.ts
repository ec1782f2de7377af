import { orderingOf } from '../../dialects/ordering.js';
import type { Dump } from '../../scan/dump.js';
import type { Block, HeadPiece, Piece, RowsPiece, Statement, TextPiece } from '../../scan/statement.js';
import { Cursor } from '../../sql/cursor.js';
import type { Session } from '../../sql/session.js';
import { preview } from '../../support/format.js';
import type { Catalog, CatalogObject } from './catalog.js';
import type { Action, Effect } from './effect.js';
import { EffectReader } from './effect-reader.js';
import { type Mention, mentionsIn, variablesIn } from './mentions.js';
import { type Dependence, type Need, NeedResolver } from './needs.js';
import { sequencesNamedIn } from './sequences.js';

/** A line of a dump's table of contents: one definition, or all the statements that do one thing to the same tables. */
export interface Entry extends Effect {
  id: number;
  /** The type of its statements, and where the first of them is. */
  type: string;
  line: number;
  needs: Need[];
  /** The start of a statement that a warning may have to show. */
  sample?: string;
  /** The statements inside a block. */
  inner?: Entry[];
  /** It says CASCADE, or declares a key that passes changes on. */
  cascades?: boolean;
  /** It says OR REPLACE. */
  replaces?: boolean;
  /** It runs with foreign key checks on, at least once. */
  checksKeys?: boolean;
  needsDelimiter?: boolean;
  /** It creates a virtual table by writing this CREATE statement into the catalogue. */
  definition?: Buffer;
  /** Of rows: how many times the dump turns to this table, and the number of the last turn among all tables'. */
  turns?: number;
  lastTurn?: number;
}

const ONE_OF_A_KIND: readonly Action[] = ['create', 'alter', 'drop', 'drop part'];
const HAS_NEEDS: readonly Action[] = ['create', 'alter', 'change', 'assign', 'unknown'];
/** Kinds whose bodies may name what is created after them. */
const LATE_BINDING = /VIEW|FUNCTION|PROCEDURE|PACKAGE|TRIGGER|EVENT|TYPE_BODY/;
const RUNS_LATER = /^(FUNCTION|PROCEDURE|PACKAGE|PACKAGE_BODY|TRIGGER|EVENT)$/;
/** Words in a block's own text that show it to do more than run its inner statements. */
const STATIC_WORK = ['UPDATE', 'DELETE', 'MERGE', 'TRUNCATE'];
const OTHER_WORK = [
  'EXEC',
  'EXECUTE',
  'CALL',
  'CREATE',
  'ALTER',
  'DROP',
  'GRANT',
  'REVOKE',
  'DBCC',
  'BACKUP',
  'RESTORE',
];
/** Calls whose value comes from the INSERT before. */
const LAST_ID = /^(LAST_INSERT_ID|LAST_INSERT_ROWID|LASTVAL|CURRVAL|SCOPE_IDENTITY|@@IDENTITY)$/;
const ROW_SAMPLE = 2048;

/** The table of contents of a dump: what each statement does, to which object, and what it needs for that. */
export class Contents {
  readonly entries: Entry[] = [];
  /** The large object that was last named. */
  largeObjectId: number | undefined;
  private readonly reader: EffectReader;
  private readonly resolver: NeedResolver;
  private readonly shared = new Map<string, Entry>();
  private unresolved: { entry: Entry; mentions: Mention[]; session: Session }[] = [];
  private current!: Entry;
  private block: { block: Block; entries: Map<Statement, Entry> } | undefined;
  private lastRows: Entry | undefined;
  private turns = 0;
  /** The entry whose first row is still to be searched for what it uses, and the rows that came before it. */
  private unsampled: { previous: CatalogObject | undefined } | undefined;
  private readonly variableNames = new Set<string>();

  constructor(private readonly dump: Dump) {
    this.reader = new EffectReader(dump);
    this.resolver = new NeedResolver(this.catalog);
  }

  get catalog(): Catalog {
    return this.reader.catalog;
  }

  /** Returns the entry that a piece belongs to. Give it every piece of one pass, then call `finish`. */
  take(piece: Piece): Entry {
    const { statement } = piece;
    if (piece.part === 'rows') this.searchRows(piece);
    if (piece.part !== 'text' && piece.part !== 'head') return this.current;
    if (statement.role === 'separator') return this.current ?? this.enter({ action: 'setting' }, statement);
    if (statement.block && statement.block !== this.block?.block) this.readBlock(statement.block);
    this.current = (statement.block && this.block?.entries.get(statement)) || this.read(piece);
    if (piece.part === 'head' && this.current.action === 'rows') this.noteTurn(this.current);
    return this.current;
  }

  finish(): void {
    for (const { entry, mentions, session } of this.unresolved) this.addNeeds(entry, mentions, session);
    this.unresolved = [];
  }

  private read(piece: TextPiece | HeadPiece): Entry {
    const { statement } = piece;
    let effect = this.reader.read(piece);
    this.largeObjectId = effect.largeObject?.id ?? this.largeObjectId;
    const { cursor } = this.reader;
    if (!cursor || !(HAS_NEEDS.includes(effect.action) || effect.action.startsWith('drop'))) {
      return this.enter(effect, statement);
    }
    const keys = keysOf(cursor);
    const mentions = HAS_NEEDS.includes(effect.action) ? mentionsIn(cursor, effect.kind === 'TABLE') : [];
    if (effect.action === 'change' || effect.action === 'unknown') effect = this.withReach(effect, mentions, cursor);
    const entry = this.enter(effect, statement, keys.has('CASCADE'));
    entry.cascades ||= keys.has('CASCADE') || keys.has('DELETE SET') || keys.has('UPDATE SET');
    entry.replaces ||= keys.has('OR REPLACE');
    if (entry.reaches || entry.action === 'unknown' || entry.action === 'change') {
      entry.sample ??= preview(cursor.source(0, ROW_SAMPLE));
    }
    if (statement.bookkeeping?.definition) entry.definition = Buffer.from(statement.bookkeeping.definition);
    const content = statement.bookkeeping?.content;
    if (content) addNeed(entry, this.catalog.resolve('relation', content, statement.session), 'running');
    if (statement.needsDelimiter) entry.needsDelimiter = true;
    if (effect.attachesTo) addNeed(entry, this.catalog.homeOf(effect.attachesTo), 'definition');
    if (effect.action === 'assign') this.noteVariable(entry, keys);
    this.noteNeeds(entry, mentions, cursor);
    return entry;
  }

  /** Statements on rows may be millions, so those that do the same to the same tables share an entry. */
  private enter(effect: Effect, { type, line, session }: Statement, cascades = false): Entry {
    const { action, subject, reaches = [], list = [], largeObject, isGuarded } = effect;
    const ids = [...reaches.map(({ id }) => id), ...list.map((item) => `${item.subject.id}:${item.start}:${item.end}`)];
    const kind = action === 'change' || action === 'unknown' || action === 'control' ? type : largeObject?.step;
    const key = ONE_OF_A_KIND.includes(action)
      ? undefined
      : [action, subject?.id, kind, ids, isGuarded, cascades].join();
    let entry = key === undefined ? undefined : this.shared.get(key);
    if (!entry) {
      entry = { ...effect, id: this.entries.length, type, line, needs: [] };
      this.entries.push(entry);
      if (key !== undefined) this.shared.set(key, entry);
    }
    if (subject && !orderingOf(this.dump.dialect).keySwitch?.isOff(session)) entry.checksKeys = true;
    return entry;
  }

  /** Where it is not plain which table a statement changes, it may change any that it names. */
  private withReach(effect: Effect, mentions: readonly Mention[], { session }: Cursor): Effect {
    if (effect.list) return effect;
    const { subject } = effect;
    const isPlain = effect.action === 'change' && (subject?.table?.isTable || subject?.table?.isView);
    const named = mentions.filter(({ usage }) => !isPlain || usage === 'written table');
    const objects = new Set(named.flatMap((mention) => this.resolver.objectsOf(mention, session)));
    const tables = [...objects].filter((object) => object.isTableOrView && object !== subject);
    if (isPlain || (subject && tables.length === 0))
      return { ...effect, reaches: tables.length > 0 ? tables : undefined };
    if (effect.action === 'unknown' || tables.length === 0) return { action: 'unknown', reaches: tables };
    return { ...effect, subject: tables[0], reaches: tables.slice(1) };
  }

  private noteNeeds(entry: Entry, mentions: Mention[], cursor: Cursor): void {
    const { session } = cursor;
    if (!HAS_NEEDS.includes(entry.action) || entry.type === 'COMMENT' || entry.kind === 'PUBLICATION') return;
    for (const name of sequencesNamedIn(cursor.source(), this.dump.dialect)) {
      mentions.push({ name, usage: 'table', inBody: false });
    }
    for (const { name, usage } of mentions) {
      // A parent may be created after its child, or not be in the dump at all.
      if (usage === 'key' && !/^(GRANT|REVOKE)$/.test(entry.type)) {
        const { table } = entry.subject ?? {};
        const beside =
          table && this.dump.dialect.naming.qualifier === 'database'
            ? { ...session, database: table.database }
            : session;
        addNeed(entry, this.catalog.resolve('relation', name, beside), 'key');
      }
      this.needVariable(entry, name[0]!.text);
    }
    const others = mentions.filter(({ usage }) => usage !== 'key');
    if ((LATE_BINDING.test(entry.kind ?? '') && entry.type.startsWith('CREATE')) || entry.isGuarded) {
      this.unresolved.push({ entry, mentions: others, session });
    } else {
      this.addNeeds(entry, others, session);
    }
  }

  private addNeeds(entry: Entry, mentions: readonly Mention[], session: Session): void {
    // Only PostgreSQL quotes its bodies. What stands outside such quotes there is checked at once.
    const isAllBody = RUNS_LATER.test(entry.kind ?? '') && !this.dump.dialect.syntax.dollarQuotes;
    const isDefinition = (entry.action === 'create' || entry.action === 'alter') && !isAllBody;
    for (const mention of mentions) {
      for (const object of this.resolver.objectsOf(mention, session)) {
        addNeed(entry, object, isDefinition && !mention.inBody ? 'definition' : 'running');
      }
    }
  }

  private noteVariable(entry: Entry, keys: ReadonlySet<string>): void {
    const previous = this.lastRows?.subject;
    if (previous && [...keys].some((key) => LAST_ID.test(key))) addNeed(entry, previous, 'running');
    this.variableNames.add(entry.subject!.place.stored);
  }

  private needVariable(entry: Entry, word: string): void {
    if (this.variableNames.has(word.toLowerCase())) addNeed(entry, this.reader.variableNamed(word), 'running');
  }

  private noteTurn(entry: Entry): void {
    if (entry === this.lastRows) return;
    this.unsampled = { previous: this.lastRows?.subject };
    this.lastRows = entry;
    entry.turns = (entry.turns ?? 0) + 1;
    entry.lastTurn = this.turns++;
  }

  /** Rows may use variables, sequences, functions, and the id that the INSERT before them drew. */
  private searchRows({ bytes, statement }: RowsPiece): void {
    const { current, unsampled } = this;
    const { session, head } = statement;
    this.unsampled = undefined;
    if (head?.copy) return;
    for (const name of this.variableNames.size > 0 ? variablesIn(bytes) : []) this.needVariable(current, name);
    const sample = unsampled && bytes.subarray(0, ROW_SAMPLE);
    if (!sample || !/\w\s*\(|val\b|value\s+for|@@/i.test(sample.toString('latin1'))) return;
    const cursor = new Cursor(sample, this.dump.dialect.syntax, session);
    const usesLastId = [...keysOf(cursor)].some((key) => LAST_ID.test(key));
    if (usesLastId && unsampled.previous) addNeed(current, unsampled.previous, 'running');
    const mentions = mentionsIn(cursor).filter(({ usage, inBody }) => usage !== 'word' && !inBody);
    for (const name of sequencesNamedIn(cursor.source(), this.dump.dialect))
      mentions.push({ name, usage: 'table', inBody: false });
    this.addNeeds(current, mentions, session);
  }

  /** A block that only runs its inner statements can lose some of them. Any other is kept whole or not at all. */
  private readBlock(block: Block): void {
    const entries = new Map<Statement, Entry>();
    const own: TextPiece[] = [];
    for (const piece of block.pieces ?? []) {
      if (piece.part === 'text' && piece.statement.role === 'block') own.push(piece);
      else if (piece.part === 'text' || piece.part === 'head') entries.set(piece.statement, this.read(piece));
    }
    const inner = [...new Set(entries.values())];
    const cursors = own.map((piece) => this.dump.cursor(piece));
    const has = (words: readonly string[]) => cursors.some((cursor) => words.some((word) => keysOf(cursor).has(word)));
    const mentions = cursors.flatMap((cursor) => mentionsIn(cursor));
    const { statement } = own[0]!;
    const { session } = statement;
    const objects = mentions.flatMap((mention) => this.resolver.objectsOf(mention, session));
    const callsProcedure = objects.some(({ kind }) => kind === 'PROCEDURE' || kind?.startsWith('PACKAGE'));

    let entry: Entry;
    if (has(OTHER_WORK) || has(STATIC_WORK) || callsProcedure) {
      const tables = [
        ...new Set([...inner.flatMap(({ subject }) => subject ?? []), ...objects.filter((each) => each.isTableOrView)]),
      ];
      const isStatic = !has(OTHER_WORK) && !callsProcedure && inner.every(({ action }) => action === 'rows');
      const effect: Effect = isStatic
        ? { action: 'change', subject: tables[0], reaches: tables.slice(1), isGuarded: true }
        : { action: 'unknown', reaches: tables };
      entry = this.enter(effect, statement);
      entry.sample ??= preview(cursors[0]!.source(0, ROW_SAMPLE));
      for (const each of entries.keys()) entries.set(each, entry);
    } else {
      const key = `block ${inner.map(({ id }) => id)}`;
      entry = this.shared.get(key) ?? {
        action: 'block',
        id: this.entries.length,
        type: statement.type,
        line: statement.line,
        needs: [],
        inner,
      };
      if (!this.shared.has(key)) this.entries.push(entry);
      this.shared.set(key, entry);
    }
    for (const object of objects) {
      if (!object.isTableOrView) addNeed(entry, object, 'running');
    }
    for (const piece of own) entries.set(piece.statement, entry);
    this.block = { block, entries };
  }
}

/** A statement's keywords, with the pairs that mean something only together. Leaves the cursor at its start. */
function keysOf(cursor: Cursor): Set<string> {
  const keys = new Set<string>();
  cursor.index = 0;
  for (let previous = ''; !cursor.done; ) {
    const { key } = cursor.next();
    keys.add(key);
    if (previous === 'OR' || previous === 'DELETE' || previous === 'UPDATE') keys.add(`${previous} ${key}`);
    previous = key;
  }
  cursor.index = 0;
  return keys;
}

function addNeed(entry: Entry, object: CatalogObject, how: Dependence): void {
  const isItself = object === entry.subject && how !== 'key';
  if (!isItself && !entry.needs.some((need) => need.object === object && need.how === how))
    entry.needs.push({ object, how });
}
