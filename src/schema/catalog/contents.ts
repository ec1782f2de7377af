import type { PartialRestore } from '../../dialects/parts/partial-restore.js';
import type { Dump } from '../../scan/dump.js';
import { withParents } from '../../scan/selection.js';
import type { Block, HeadPiece, Piece, Statement, TextPiece } from '../../scan/statement.js';
import type { Cursor } from '../../sql/cursor.js';
import { decodeText } from '../../sql/encoding.js';
import { preview } from '../../support/format.js';
import type { Catalog, CatalogObject } from './catalog.js';
import { keyClausesOf } from './definitions.js';
import { EffectReader } from './effect-reader.js';
import type { Action, Effect } from './entries.js';
import { addNeed, type Entry, EntryList } from './entries.js';
import { keywordsOf, mentionsIn, type NameMention } from './mentions.js';
import { NameResolver } from './name-resolver.js';
import { NeedReader } from './need-reader.js';

const HAS_NEEDS: readonly Action[] = ['create', 'alter', 'change', 'assign', 'unknown'];
/** Words in a block's own text that show it to do more than run its inner statements. */
const WORK_ON_ROWS = ['UPDATE', 'DELETE', 'MERGE', 'TRUNCATE'];
const OTHER_WORK = 'EXEC EXECUTE CALL CREATE ALTER DROP GRANT REVOKE DBCC BACKUP RESTORE'.split(' ');
/** The words that may remove something. They are searched for in strings too, where dynamic SQL is. */
const REMOVAL = /\b(DROP|TRUNCATE|DELETE)\s/i;
const SAMPLE_BYTES = 500;

/** The table of contents of a dump: what each statement does, to which object, and what it needs for that. */
export class Contents {
  /** The large object that was last named. */
  largeObjectId: number | undefined;
  private readonly list = new EntryList();
  private readonly effects: EffectReader;
  private readonly resolver: NameResolver;
  private readonly needs: NeedReader;
  private current: Entry | undefined;
  private block: { block: Block; entries: Map<Statement, Entry> } | undefined;
  private lastRows: Entry | undefined;
  private turns = 0;
  /** The dump's move to another table, which is set from that table's head until its first rows. */
  private turn: { lastFilled?: CatalogObject } | undefined;

  constructor(private readonly dump: Dump) {
    this.effects = new EffectReader(dump);
    this.resolver = new NameResolver(this.catalog);
    this.needs = new NeedReader(this.catalog, this.resolver);
  }

  get catalog(): Catalog {
    return this.effects.catalog;
  }

  private get partialRestore(): PartialRestore {
    return this.dump.dialect.partialRestore;
  }

  get entries(): readonly Entry[] {
    return this.list.all;
  }

  /** Returns the entry that a piece belongs to. Give it every piece of one pass, then call `finish`. */
  take(piece: Piece): Entry {
    const { statement } = piece;
    if (piece.part === 'rows') {
      this.needs.readRows(this.current!, piece, this.turn);
      this.turn = undefined;
    }
    if ((piece.part !== 'text' && piece.part !== 'head') || statement.role === 'separator') {
      return this.current ?? this.list.enter({ action: 'setting' }, statement);
    }
    if (statement.block && statement.block !== this.block?.block) this.readBlock(statement.block);
    this.current = (statement.block && this.block?.entries.get(statement)) || this.read(piece);
    if (this.current.action === 'rows' && this.current !== this.lastRows) this.turnTo(this.current);
    return this.current;
  }

  finish(): void {
    this.needs.finish();
  }

  private turnTo(rows: Entry): void {
    this.turn = { lastFilled: this.lastRows?.subject };
    this.lastRows = rows;
    rows.turns = (rows.turns ?? 0) + 1;
    rows.lastTurn = this.turns++;
  }

  private enter(effect: Effect, statement: Statement): Entry {
    const entry = this.list.enter(effect, statement);
    if (entry.subject && !this.dump.dialect.loading.keySwitch?.isOff(statement.session)) entry.checksKeys = true;
    return entry;
  }

  private read(piece: TextPiece | HeadPiece): Entry {
    const { statement } = piece;
    let effect = this.effects.read(piece);
    const partition = piece.part === 'head' ? this.routedTo(piece) : undefined;
    if (partition)
      return Object.assign(this.enter({ action: 'rows', subject: partition }, statement), { isRouted: true });
    const { cursor } = this.effects;
    const { action } = effect;
    this.largeObjectId = effect.largeObject?.id ?? this.largeObjectId;
    if (!cursor || !(HAS_NEEDS.includes(action) || action.startsWith('drop'))) return this.enter(effect, statement);

    const keywords = keywordsOf(cursor);
    const has = (...words: string[]): boolean => words.some((word) => keywords.has(word));
    const mentionOptions = { definesColumns: effect.kind === 'TABLE', stringsAreCode: action === 'unknown' };
    const mentions = HAS_NEEDS.includes(action) ? mentionsIn(cursor, mentionOptions) : [];
    if (action === 'change' || action === 'unknown') effect = this.withReach(effect, mentions, cursor);
    if (has('CASCADE', 'DELETE SET', 'UPDATE SET')) effect = { ...effect, cascades: true };
    if (action === 'change' && has('ONLY')) effect = { ...effect, isOnly: true };
    const entry = this.enter(effect, statement);
    if (has('CONCURRENTLY', 'ADD VALUE')) entry.avoidsTransaction = true;
    if (statement.type === 'ALTER_TABLE' && this.partialRestore.needsKeysAtCreation)
      entry.keyClauses = keyClausesOf(cursor);
    if (has('OR REPLACE')) entry.replaces = true;
    if (entry.kind === 'TABLE' && has('PRIMARY', 'UNIQUE', 'REFERENCES', 'EXCLUDE')) entry.declaresKeys = true;
    if (entry.reaches || action === 'change') entry.sample ??= preview(cursor.source(0, SAMPLE_BYTES));
    if (statement.needsDelimiter) entry.needsDelimiter = true;
    this.readVirtualTable(entry, statement);
    if (HAS_NEEDS.includes(action)) this.needs.readStatement(entry, cursor, mentions, this.lastRows?.subject);
    return entry;
  }

  /** pg_dump may load a partition's rows through its table, and then only a comment says whose they are. */
  private routedTo({ bytes, codeStart, statement: { table, session } }: HeadPiece): CatalogObject | undefined {
    const name = this.partialRestore.rowsOwner?.(decodeText(bytes.subarray(0, codeStart), session.encoding));
    const last = this.current?.isRouted ? this.current.subject!.table : undefined;
    if (!name) return last && withParents(last).includes(table!) ? this.current!.subject : undefined;
    const { registry } = this.dump;
    if (name.at(-1)!.text === table?.stored.replace(/[\r\n]/g, ' ')) return undefined;
    // A dump of rows alone shows its partitions nowhere else.
    const partition = registry.resolve(name, session);
    if (!partition.isTable) partition.parent = table;
    registry.markAsTable(partition);
    return partition !== table && withParents(partition).includes(table!) ? this.catalog.ofTable(partition) : undefined;
  }

  private readVirtualTable(entry: Entry, { bookkeeping, session }: Statement): void {
    const { definition, content } = bookkeeping ?? {};
    if (definition) entry.definition = Buffer.from(definition);
    if (content) addNeed(entry, this.catalog.resolve('relation', content, session), 'running');
  }

  /** Where it is not plain which table a statement changes, it may change any that it names. */
  private withReach(effect: Effect, mentions: readonly NameMention[], cursor: Cursor): Effect {
    if (effect.list) return effect;
    const { subject, action } = effect;
    const isPlain = action === 'change' && (subject?.table?.isTable || subject?.table?.isView);
    const named = mentions.filter(({ usage }) => !isPlain || usage === 'written table');
    const objects = new Set(named.flatMap((mention) => this.resolver.objectsOf(mention, cursor.session)));
    const tables = [...objects].filter((object) => object.isTableOrView && object !== subject);
    if (subject && tables.length === 0) return effect;
    if (isPlain) return { ...effect, reaches: tables };
    if (action === 'change' && tables.length > 0) return { ...effect, subject: tables[0], reaches: tables.slice(1) };
    return unknownEffect(tables, [...objects], [cursor]);
  }

  /** A block that only runs its inner statements can lose some of them. Any other is kept whole or not at all. */
  private readBlock(block: Block): void {
    const entries = new Map<Statement, Entry>();
    const own: TextPiece[] = [];
    for (const piece of block.pieces ?? []) {
      if (piece.part === 'text' && piece.statement.role === 'block') own.push(piece);
      else if (piece.part === 'text' || piece.part === 'head') entries.set(piece.statement, this.read(piece));
    }
    const { statement } = own[0]!;
    const cursors = own.map((piece) => this.dump.cursor(piece));
    const mentions = cursors.flatMap((cursor) => mentionsIn(cursor));
    const named = mentions.flatMap((mention) => this.resolver.objectsOf(mention, statement.session));
    const entry = this.enter(blockEffect([...new Set(entries.values())], cursors, named), statement);
    entry.sample ??= preview(cursors[0]!.source(0, SAMPLE_BYTES));
    for (const object of named.filter((each) => !each.isTableOrView)) addNeed(entry, object, 'running');
    const parts = entry.action === 'block' ? own : (block.pieces ?? []);
    for (const piece of parts) entries.set(piece.statement, entry);
    this.block = { block, entries };
  }
}

/** Works out a block's effect. `cursors` are on the block's own text, and `named` is what that text names. */
function blockEffect(inner: Entry[], cursors: readonly Cursor[], named: readonly CatalogObject[]): Effect {
  const keywords = cursors.map(keywordsOf);
  const has = (words: readonly string[]) => keywords.some((each) => words.some((word) => each.has(word)));
  const isDynamic = has(OTHER_WORK) || named.some(({ kind }) => kind === 'PROCEDURE' || kind?.startsWith('PACKAGE'));
  if (!isDynamic && !has(WORK_ON_ROWS)) return { action: 'block', inner };
  const subjects = inner.flatMap(({ subject }) => subject ?? []);
  const tables = [...new Set([...subjects, ...named.filter((object) => object.isTableOrView)])];
  if (!isDynamic && inner.every(({ action }) => action === 'rows')) {
    return { action: 'change', subject: tables[0], reaches: tables.slice(1), isGuarded: true };
  }
  return unknownEffect(tables, named, cursors);
}

function unknownEffect(tables: CatalogObject[], named: readonly CatalogObject[], cursors: readonly Cursor[]): Effect {
  return {
    action: 'unknown',
    reaches: tables,
    uses: named.filter(({ namespace }) => namespace === 'routine'),
    removes: cursors.some((cursor) => REMOVAL.test(cursor.source())),
  };
}
