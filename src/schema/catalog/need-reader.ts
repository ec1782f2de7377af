import type { RowsPiece } from '../../scan/statement.js';
import { Cursor } from '../../sql/cursor.js';
import type { Session } from '../../sql/session.js';
import type { Catalog, CatalogObject } from './catalog.js';
import { addNeed, defines, type Entry } from './entries.js';
import { keywordsOf, mentionsIn, type NameMention, variablesIn } from './mentions.js';
import type { NameResolver } from './name-resolver.js';
import { sequencesNamedIn } from './sequences.js';

/** The kinds of object whose bodies may name what is created after them. */
const LATE_BINDING = /VIEW|FUNCTION|PROCEDURE|PACKAGE|TRIGGER|EVENT|TYPE_BODY/;
const RUNS_LATER = /^(FUNCTION|PROCEDURE|PACKAGE|PACKAGE_BODY|TRIGGER|EVENT)$/;
/** The calls whose value comes from the previous INSERT. */
const LAST_ID = ['LAST_INSERT_ID', 'LAST_INSERT_ROWID', 'LASTVAL', 'CURRVAL', 'SCOPE_IDENTITY', '@@IDENTITY'];
/** How many bytes of a table's first rows are searched for calls. */
const ROW_SAMPLE = 2048;
/** A quick test for whether some rows may hold a call. */
const MAY_CALL = /\w\s*\(|\.\s*"?(next|curr)val\b|value\s+for|@@/i;

/** Works out what each entry needs. */
export class NeedReader {
  private unresolved: { entry: Entry; mentions: NameMention[]; session: Session }[] = [];
  private readonly variables = new Set<string>();

  constructor(
    private readonly catalog: Catalog,
    private readonly resolver: NameResolver,
  ) {}

  /** `lastFilled` is the table of the rows before the statement. */
  readStatement(
    entry: Entry,
    cursor: Cursor,
    mentions: readonly NameMention[],
    lastFilled: CatalogObject | undefined,
  ): void {
    const { session } = cursor;
    if (entry.attachesTo) addNeed(entry, this.catalog.homeOf(entry.attachesTo), 'definition');
    for (const object of entry.uses ?? []) addNeed(entry, object, 'running');
    if (entry.type === 'COMMENT' || entry.kind === 'PUBLICATION') return;
    if (!defines(entry)) this.noteLastId(entry, cursor, lastFilled);
    if (entry.action === 'assign') this.variables.add(entry.subject!.name);
    for (const { name, usage } of mentions) {
      // A parent may be created after its child, or not be in the dump at all.
      const isKey = usage === 'key' && !/^(GRANT|REVOKE)$/.test(entry.type);
      if (isKey) addNeed(entry, this.catalog.resolve('relation', name, this.beside(entry, session)), 'key');
      const parent = usage === 'parent' ? this.catalog.find('relation', name, session) : undefined;
      if (parent) entry.inherits = [...(entry.inherits ?? []), parent];
      this.noteVariable(entry, name[0]!.text);
    }
    const others = [...mentions.filter(({ usage }) => usage !== 'key'), ...this.sequencesIn(cursor)];
    const isLate = entry.type.startsWith('CREATE') || entry.isGuarded;
    if (isLate && LATE_BINDING.test(entry.kind ?? '')) this.unresolved.push({ entry, mentions: others, session });
    else this.resolve(entry, others, session);
  }

  /** All rows are searched for variables. Only the first after a change of table are searched for calls. */
  readRows(entry: Entry, { bytes, statement }: RowsPiece, turn: { lastFilled?: CatalogObject } | undefined): void {
    if (statement.head?.copy) return;
    for (const name of this.variables.size > 0 ? variablesIn(bytes) : []) this.noteVariable(entry, name);
    if (!turn || !MAY_CALL.test(bytes.toString('latin1', 0, ROW_SAMPLE))) return;
    const cursor = new Cursor(bytes.subarray(0, ROW_SAMPLE), this.catalog.dialect.syntax, statement.session);
    this.noteLastId(entry, cursor, turn.lastFilled);
    const calls = mentionsIn(cursor).filter(({ usage, inBody }) => usage !== 'word' && !inBody);
    this.resolve(entry, [...calls, ...this.sequencesIn(cursor)], statement.session);
  }

  /** Resolves the names that had to wait. Call it once all objects are known. */
  finish(): void {
    for (const { entry, mentions, session } of this.unresolved) this.resolve(entry, mentions, session);
    this.unresolved = [];
  }

  private sequencesIn(cursor: Cursor): NameMention[] {
    const names = sequencesNamedIn(cursor.source(), this.catalog.dialect);
    return names.map((name) => ({ name, usage: 'table', inBody: false }));
  }

  /** MySQL looks for a parent in the child's database. */
  private beside({ subject }: Entry, session: Session): Session {
    const isByDatabase = this.catalog.dialect.naming.qualifier === 'database';
    return subject && isByDatabase ? { ...session, database: subject.place.database } : session;
  }

  private resolve(entry: Entry, mentions: readonly NameMention[], session: Session): void {
    // Only PostgreSQL quotes its bodies. What stands outside such quotes there is checked at once.
    const isAllBody = RUNS_LATER.test(entry.kind ?? '') && !this.catalog.dialect.syntax.dollarQuotes;
    const isDefinition = defines(entry) && !isAllBody;
    for (const mention of mentions) {
      for (const object of this.resolver.objectsOf(mention, session)) {
        addNeed(entry, object, isDefinition && !mention.inBody ? 'definition' : 'running');
      }
    }
  }

  private noteLastId(entry: Entry, cursor: Cursor, lastFilled: CatalogObject | undefined): void {
    const keywords = keywordsOf(cursor);
    if (lastFilled && LAST_ID.some((word) => keywords.has(word))) addNeed(entry, lastFilled, 'running');
  }

  private noteVariable(entry: Entry, word: string): void {
    if (this.variables.has(word.toLowerCase())) addNeed(entry, this.catalog.variable(word), 'running');
  }
}
