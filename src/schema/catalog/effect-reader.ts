import type { ListedName, PartialRestore, Upkeep } from '../../dialects/parts/partial-restore.js';
import { classify } from '../../scan/classify.js';
import type { Dump } from '../../scan/dump.js';
import type { Description, HeadPiece, Statement, TextPiece } from '../../scan/statement.js';
import type { Table } from '../../scan/tables.js';
import { Cursor } from '../../sql/cursor.js';
import { storedName } from '../../sql/names.js';
import type { Session } from '../../sql/session.js';
import { Catalog, type CatalogObject } from './catalog.js';
import { DefinitionReader } from './definitions.js';
import type { Effect, ListItem } from './entries.js';
import { impliedOwners, sequencesNamedIn } from './sequences.js';

const SETTING: Effect = { action: 'setting' };
const CONTROL: Effect = { action: 'control' };
const UNKNOWN: Effect = { action: 'unknown' };
/** How much of a statement is enough to tell what kind of setting or command it is. */
const OPENING_BYTES = 400;
/** The words after SET whose settings are not recorded in the session. */
const PASSING_SETTINGS = /^(LOCAL|CONSTRAINTS?|TRANSACTION|NOEXEC|PARSEONLY|ECHO|FEEDBACK|SERVEROUTPUT|VERIFY)$/;

/** Returns whether a variable is the script's own, rather than one in which the script saves a setting. */
export const isOwnVariable = (key: string, { scriptOnly }: { scriptOnly?: boolean }): boolean =>
  key.startsWith('@') && !scriptOnly;

/** Says what each statement of a dump does and to what, and fills the catalogue as it goes. */
export class EffectReader {
  readonly catalog: Catalog;
  /** The tokens of the statement last read, or of the one inside its guard. */
  cursor: Cursor | undefined;
  private readonly partialRestore: PartialRestore;
  private lastLock: Effect | undefined;

  constructor(private readonly dump: Dump) {
    this.catalog = new Catalog(dump.registry, dump.dialect);
    this.partialRestore = dump.dialect.partialRestore;
  }

  /** Returns a statement's effect. Call it for each statement in order, with its first piece. */
  read(piece: TextPiece | HeadPiece): Effect {
    const { statement } = piece;
    this.cursor = undefined;
    if (piece.part === 'head') return this.readRows(statement);
    if (statement.role === 'comment') return statement.type === 'CLIENT_MESSAGE' ? { action: 'noise' } : SETTING;
    if (statement.role === 'block' && statement.block) return { action: 'block' };
    const opening = piece.bytes.toString(
      'latin1',
      piece.codeStart,
      Math.min(piece.codeEnd, piece.codeStart + OPENING_BYTES),
    );
    this.cursor = this.dump.cursor(piece);
    if (statement.role === 'setting') return this.readSetting(statement, opening);
    if (statement.role === 'transaction' || /^(SAVEPOINT|RELEASE|ROLLBACK)$/.test(statement.type)) return CONTROL;
    if (statement.role === 'database' && !/^(CREATE|ALTER|DROP|COMMENT|GRANT|REVOKE|DENY)/.test(statement.type)) {
      return this.readUse(statement.sessionAfter);
    }
    if (this.partialRestore.harmless.test(opening))
      return /^(PRINT|RAISERROR|REM|PRO|\\q?echo|--)/i.test(opening) ? SETTING : CONTROL;
    if (statement.isDirective) return UNKNOWN;
    return this.readGuarded(statement) ?? this.readWork(statement, statement.block !== undefined);
  }

  private readRows({ table, head }: Statement): Effect {
    const subject = table && this.catalog.ofTable(table);
    if (subject) subject.columns ??= head?.columns;
    return subject ? { action: 'rows', subject } : UNKNOWN;
  }

  private readUse(session: Session): Effect {
    const text = session.database;
    if (text === undefined) return CONTROL;
    return { action: 'use', subject: this.catalog.resolve('database', [{ text, quoted: true }], session) };
  }

  private readSetting({ session, sessionAfter }: Statement, opening: string): Effect {
    const { key } = this.cursor!.peek(1);
    if (this.partialRestore.serverSettings?.test(opening)) return UNKNOWN;
    const saved = sessionAfter.settings.get(key.toLowerCase());
    if (/^@[^@]/.test(key) && !saved?.scriptOnly) return this.readAssignment(key);
    const isPassing = PASSING_SETTINGS.test(key) && session === sessionAfter;
    return isPassing || session.inTransaction !== sessionAfter.inTransaction ? CONTROL : SETTING;
  }

  /** A constant can stay whatever is chosen. Anything else may read a table, or what the statement before it did. */
  private readAssignment(variable: string): Effect {
    const cursor = this.cursor!;
    let isComputed = false;
    for (cursor.index = 2; !cursor.done && !isComputed; cursor.next()) {
      const { key } = cursor.peek();
      const isVariable = key.startsWith('@') && cursor.peek(1).key !== '=' && cursor.peek(1).key !== ':=';
      isComputed = isVariable || key === 'SELECT' || (cursor.peek(1).key === '(' && cursor.peek(2).kind !== 'number');
    }
    const subject = this.catalog.variable(variable);
    // Variables that are set together with others cannot be left out one by one.
    cursor.index = 0;
    return isComputed && !cursor.skipTo(',') ? { action: 'assign', subject } : CONTROL;
  }

  private readGuarded({ role, type, session }: Statement): Effect | undefined {
    const outer = this.cursor!;
    const inner = role === 'block' || type === 'SELECT' ? this.partialRestore.unwrap?.(outer) : undefined;
    outer.index = 0;
    if (!inner) return undefined;
    this.cursor = new Cursor(inner, outer.syntax, session);
    const description = classify(this.cursor, this.dump.dialect);
    const { partition, objectName } = description;
    const { registry } = this.dump;
    if (partition) registry.resolve(partition.name, session).parent = registry.resolve(partition.parent, session);
    if (objectName && description.type.match(/^CREATE_.*VIEW$/))
      registry.markAsView(registry.resolve(objectName, session, true));
    return this.readWork(description, true);
  }

  private readWork(description: Description, isGuarded: boolean): Effect {
    const cursor = this.cursor!;
    cursor.index = 0;
    const upkeep = this.partialRestore.upkeep?.(cursor);
    cursor.index = 0;
    const effect = upkeep ? this.readUpkeep(upkeep) : this.readByRole(description);
    const { subject } = effect;
    if (subject && effect.action === 'create') subject.isCreated = true;
    if (subject?.isSequence && !subject.isCreated && effect.action !== 'drop') this.noteImpliedOwners(subject);
    const drawsValues = effect.action === 'create' || (effect.action === 'alter' && description.type !== 'COMMENT');
    if (drawsValues && effect.subject?.isTableOrView) this.noteSequences(effect.subject);
    if (!isGuarded) return effect;
    // The places of a list's items are those inside the guard, so the list is kept whole or not at all.
    const [first, ...others] = effect.list?.map(({ subject }) => subject) ?? [];
    return first
      ? { ...effect, list: undefined, subject: first, reaches: others, isGuarded }
      : { ...effect, isGuarded };
  }

  private readByRole(description: Description): Effect {
    const { role, type, tableName, objectName, bookkeeping } = description;
    const cursor = this.cursor!;
    const table =
      tableName &&
      this.catalog.resolve('relation', tableName, cursor.session, type === 'CREATE_TABLE' || type === 'DROP_TABLE');
    if (role === 'counter') {
      const subject = table ?? (objectName && this.sequenceNamed(objectName));
      return subject ? { action: 'counter', subject } : UNKNOWN;
    }
    if (bookkeeping && table)
      return { action: bookkeeping.storage ? 'create' : 'alter', subject: table, kind: 'TABLE' };
    const definitions = new DefinitionReader(this.catalog, cursor, description);
    if (role === 'schema' || role === 'database' || type === 'SECURITY') return definitions.read();
    if (type === 'UNLOCK_TABLES') return this.lastLock ?? SETTING;
    if (type === 'LOCK_TABLE') return this.readLock(definitions);
    if (type === 'TRUNCATE') {
      cursor.next();
      cursor.accept('TABLE');
      return listing('change', definitions.readList('relation', false, 'CASCADE', 'RESTRICT', 'RESTART', 'CONTINUE'));
    }
    if (role === 'load' && table) return { action: 'load', subject: table };
    const isInCatalog = table && this.dump.dialect.catalogTables?.test(table.place.stored);
    if (role === 'change') return isInCatalog ? UNKNOWN : { action: 'change', subject: table };
    if (role === 'other' && table) return { action: 'statistics', subject: table };
    if (type === 'DECLARE' && cursor.peek(1).key.startsWith('@')) return this.readAssignment(cursor.peek(1).key);
    return type === 'SELECT' ? this.readQuery() : (this.readDeclaredType() ?? UNKNOWN);
  }

  /** A query may set a variable. Otherwise it only prints, unless it calls something. */
  private readQuery(): Effect {
    const cursor = this.cursor!;
    const assigns = cursor.peek(2).key === ':=' || cursor.peek(2).key === '=';
    const { key } = assigns || cursor.skipTo('INTO') ? cursor.peek(1) : cursor.peek();
    if (/^@[^@]/.test(key)) return { action: 'assign', subject: this.catalog.variable(key) };
    cursor.index = 0;
    if (cursor.skipTo('(', 'INTO')) return UNKNOWN;
    cursor.index = 0;
    return cursor.skipTo('FROM') ? { action: 'noise' } : SETTING;
  }

  /** The UNLOCK that follows is about the same tables, and is kept if any of them is. */
  private readLock(definitions: DefinitionReader): Effect {
    const cursor = this.cursor!;
    cursor.next();
    cursor.acceptAny('TABLE', 'TABLES');
    const lock = listing('load', definitions.readList('relation', false, 'IN', 'NOWAIT'));
    this.lastLock = lock.list
      ? { action: 'load', list: lock.list.map((item) => ({ ...item, start: 0, end: 0 })) }
      : lock;
    return lock;
  }

  private readDeclaredType(): Effect | undefined {
    const cursor = this.cursor!;
    cursor.index = 0;
    const declaration = this.dump.dialect.declaration(cursor);
    if (declaration?.kind !== 'type') return undefined;
    const subject = this.catalog.resolve('type', [{ text: declaration.name, quoted: true }], cursor.session, true);
    subject.kind = 'TYPE';
    return { action: 'create', subject, kind: 'TYPE' };
  }

  private readUpkeep(upkeep: Upkeep): Effect {
    const { action } = upkeep;
    if (upkeep.action === 'large object') return { action, largeObject: upkeep };
    if (upkeep.action === 'reset counters' || !upkeep.of) return { action };
    const { session } = this.cursor!;
    const subjectOf = ({ name }: ListedName): CatalogObject => {
      const relation = this.catalog.find('relation', name, session);
      if (action === 'counter') return relation?.table?.isTable ? relation : this.sequenceNamed(name);
      return relation ?? this.catalog.resolve('index', name, session);
    };
    return listing(
      action,
      upkeep.of.map((item) => ({ subject: subjectOf(item), start: item.start, end: item.end })),
    );
  }

  private sequenceNamed(name: ListedName['name']): CatalogObject {
    const sequence = this.catalog.resolve('relation', name, this.cursor!.session);
    if (sequence.kind || sequence.table?.isTable) return sequence;
    sequence.kind = 'SEQUENCE';
    this.noteImpliedOwners(sequence);
    return sequence;
  }

  /** A script may set a sequence that it never creates, and then only the name says whose it is. */
  private noteImpliedOwners(sequence: CatalogObject): void {
    const { catalog } = this;
    if (sequence.users || sequence.owner) return;
    const columnsOf = (table: Table) =>
      catalog.ofTable(table).columns?.map((column) => storedName(column, catalog.dialect.naming));
    for (const table of impliedOwners(sequence.table!, this.cursor!.session, catalog, columnsOf)) {
      catalog.addUser(sequence, catalog.ofTable(table));
    }
  }

  private noteSequences(table: CatalogObject): void {
    const cursor = this.cursor!;
    if (!this.dump.dialect.sequenceUses || table.table?.isView) return;
    for (const name of sequencesNamedIn(cursor.source(), this.dump.dialect)) {
      const sequence = this.catalog.resolve('relation', name, cursor.session);
      // A sequence that the dump does not create may still be another table's, by its name.
      if (!sequence.kind) this.sequenceNamed(name);
      this.catalog.addUser(sequence, table);
    }
  }
}

function listing(action: Effect['action'], list: ListItem[]): Effect {
  if (list.length === 0) return UNKNOWN;
  return list.length === 1 ? { action, subject: list[0]!.subject } : { action, list };
}
