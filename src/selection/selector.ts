import type { DumpBytes } from '../output/dump-bytes.js';
import type { Dump } from '../scan/dump.js';
import { requireMatches, warnOfIdleExclusions } from '../scan/selection.js';
import type { Piece } from '../scan/statement.js';
import type { Table } from '../scan/tables.js';
import type { CatalogObject } from '../schema/catalog/catalog.js';
import { Contents } from '../schema/catalog/contents.js';
import type { Action, Entry } from '../schema/catalog/entries.js';
import type { Session } from '../sql/session.js';
import { SqlText } from '../sql/sql-text.js';
import { DumpError } from '../support/errors.js';
import { plural } from '../support/format.js';
import { Choice, type ChoiceContext, type ChoiceOptions } from './choice.js';
import { Journal, type Segment, SegmentKind } from './journal.js';
import { LargeObjectReferences, LargeObjectRewriter } from './large-objects.js';
import { Plan } from './plan.js';
import { PlanWarnings } from './plan-warnings.js';
import { type Rewrite, Rewriter } from './rewriter.js';
import { RowOrder, tableFilledBy } from './row-order.js';

/** What becomes of a segment of the dump: it is kept, or left out, or replaced by other bytes. */
export interface Revision {
  segment: Segment;
  outcome: 'kept' | 'left out' | Buffer;
}

const REWRITABLE: readonly Action[] = ['create', 'alter', 'drop', 'drop part', 'counter', 'large object'];

/** Only these statements are read again for rewriting, since a dump may hold millions of others. */
const mayBeRewritten = ({ action, type, list, cascades }: Entry): boolean =>
  REWRITABLE.includes(action) || type === 'REFRESH' || list !== undefined || cascades === true;

/**
 * The one rule for choosing parts of a dump. Only the end of a dump shows what a table needs and what depends on it, so
 * this takes every piece of a pass first, and then says what becomes of each statement.
 */
export class Selector {
  readonly contents: Contents;
  hasByteOrderMark = false;
  /** The settings and comments before this offset are the dump's header. */
  bodyOffset = Infinity;
  /** The settings and comments from this offset on are the dump's trailer. */
  trailerOffset = 0;
  private readonly journal: Journal;
  private readonly references: LargeObjectReferences | undefined;
  private readonly earlyChoice: Choice;
  /** Whether each table's rows were kept as they came, where keeping them costs temporary space. */
  private readonly spooled = new Map<Table, boolean>();
  private readonly ends = new Map<CatalogObject, number>();
  private settled: { plan: Plan; order: RowOrder } | undefined;

  /** With `copiesRows`, the job writes the rows itself, and `bytes` need not hold them. */
  constructor(
    readonly dump: Dump,
    private readonly options: ChoiceOptions,
    readonly bytes: DumpBytes,
    private readonly copiesRows = false,
  ) {
    const types = dump.dialect.partialRestore.largeObjectTypes;
    this.contents = new Contents(dump);
    this.earlyChoice = new Choice(options);
    this.journal = new Journal(dump.dialect, bytes, this.earlyChoice.namesTables);
    this.references = types && !options.schemaOnly ? new LargeObjectReferences(dump, types) : undefined;
  }

  get plan(): Plan {
    return this.settled!.plan;
  }

  /** What a pattern can name: tables, views, and the sequences that belong to no table. */
  private get choosable(): Table[] {
    const { catalog } = this.contents;
    const sequences = catalog.all.filter((object) => object.isSequence && !object.owner && !object.users);
    // A lock may be all that a dump of rows has of an empty table, and a key all that one section has of a table.
    const named = this.contents.entries.flatMap(({ action, subject }) =>
      action !== 'drop' && subject?.isTableOrView ? subject : [],
    );
    return [...this.dump.registry.relations, ...[...sequences, ...new Set(named)].map(({ table }) => table!)];
  }

  /** `isSynthetic` marks a piece whose bytes are not the dump's own, and `keptAt` one that `bytes` has already. */
  take(piece: Piece, { isSynthetic = false, keptAt }: { isSynthetic?: boolean; keptAt?: number } = {}): void {
    const entry = this.contents.take(piece);
    this.references?.take(piece);
    if (piece.offset === 0) this.hasByteOrderMark ||= piece.bytes.toString('utf8', 0, 3) === '\ufeff';
    const end = piece.offset + piece.bytes.length;
    const table = tableFilledBy(entry);
    if (table) this.ends.set(table, end);
    if (entry.subject || entry.list || entry.largeObject) {
      this.bodyOffset = Math.min(this.bodyOffset, piece.offset);
      this.trailerOffset = end;
    }
    const isRows = entry.action === 'rows' && piece.part !== 'text' && !piece.statement.block;
    if (isRows && keptAt === undefined && !this.holdsRowsOf(entry.subject!.table!)) return;
    this.journal.add(piece, entry, isSynthetic, this.contents.largeObjectId, keptAt);
  }

  /** Makes the plan, once the dump is read. It throws if the choice cannot be met, and adds to `warnings`. */
  settle(context: ChoiceContext = {}, warnings = this.dump.warnings): Plan {
    const { contents, options } = this;
    contents.finish();
    const { choosable } = this;
    requireMatches(options.tables ?? [], choosable);
    warnOfIdleExclusions([...(options.exclude ?? []), ...(options.excludeData ?? [])], choosable, warnings);

    const plan = new Plan(contents, new Choice(options, context));
    for (const [table, isSpooled] of this.spooled) {
      if (isSpooled || this.copiesRows || !plan.keepsRows(contents.catalog.ofTable(table))) continue;
      throw new DumpError(`the rows of ${table.name} had passed before the dump showed that they are chosen`, {
        hint: `Nothing was written. Name ${table.name} in --tables too, or give the dump as a plain file.`,
        table: table.name,
      });
    }
    const order = new RowOrder(plan, this.ends);
    new PlanWarnings(plan, warnings).report(this.copiesRows ? [] : order.unsolved);
    this.settled = { plan, order };
    return plan;
  }

  /** Whether the dump has key checks on, and the result needs them off to load and to leave other tables alone. */
  get needsKeyChecksOff(): boolean {
    const { plan, order } = this.settled!;
    if (!this.dump.dialect.loading.keySwitch) return false;
    const { statuses } = plan;
    const isChecked = (table: CatalogObject) =>
      statuses.entriesOf(table).some((entry) => entry.checksKeys && plan.keeps(entry));
    return plan.keys.some((key) => {
      const { child, parent } = key;
      const isCut = statuses.of(child) !== statuses.of(parent) || plan.keepsRows(child) !== plan.keepsRows(parent);
      const isDroppedAlone = statuses.isPartial && plan.replaces(parent);
      return (isCut || isDroppedAlone || order.unsolved.includes(key)) && (isChecked(child) || isChecked(parent));
    });
  }

  /**
   * Returns a session that is safe to replay, for a job that lays out the script itself. It selects no database that is
   * left out and, where tables are named, has no server-wide setting.
   */
  restrict(session: Session): Session {
    const { catalog, statuses, choice } = this.plan;
    const database = catalog.databaseOf(session);
    const isLeftOut = database !== undefined && statuses.of(database) === 'left out';
    const pattern = choice.namesTables ? this.dump.dialect.partialRestore.serverSettings : undefined;
    const settings = new Map([...session.settings].filter(([, { sql }]) => !pattern?.test(sql)));
    return { ...session, settings, databaseSql: isLeftOut ? undefined : session.databaseSql };
  }

  /**
   * Yields what becomes of each segment, in the dump's order or, with `parentsFirst`, in an order that loads. A segment
   * that is not listed is left out.
   */
  *revisions({ parentsFirst = false, warnings = this.dump.warnings } = {}): Generator<Revision> {
    const { plan, order } = this.settled!;
    const rewriter = new Rewriter(plan, warnings);
    const largeObjects = new LargeObjectRewriter(plan, this.references);
    const segments = this.journal.segments(plan.entries);
    let previous: Revision | undefined;
    let block: Entry | undefined;
    for (const segment of parentsFirst ? order.apply(segments) : segments) {
      const { entry, part, isInBlock, largeObjectId, session } = segment;
      const isLarge = entry.action === 'large object';
      const isKept = plan.keeps(entry) && (!isLarge || largeObjects.keeps(session.database, largeObjectId));
      let outcome: Revision['outcome'] = isKept ? 'kept' : 'left out';
      if (entry.action === 'block') block = entry;
      if (part === SegmentKind.Separator) {
        outcome = this.separatorAfter(previous, segment);
      } else if (isInBlock) {
        const opensStatement = previous?.segment.entry !== entry;
        if (!isKept && opensStatement && block?.inner?.includes(entry) && plan.keeps(block))
          outcome = this.standIn(block);
      } else if (isKept && part === SegmentKind.Text && mayBeRewritten(entry)) {
        outcome = this.rewritten(segment, (sql) =>
          isLarge ? largeObjects.rewrite(entry, largeObjectId, sql) : rewriter.rewrite(entry, sql),
        );
      }
      previous = { segment, outcome };
      yield previous;
    }
    const { size } = largeObjects.unclaimed;
    if (size > 0)
      warnings.once(`left out ${plural(size, 'large object')} that no column of type oid or lo is known to refer to`);
  }

  close(): void {
    this.journal.close();
    this.bytes.close();
  }

  private holdsRowsOf(table: Table): boolean {
    if (this.bytes.isSeekable && !this.copiesRows) return true;
    const isHeld =
      this.spooled.get(table) ??
      (!this.copiesRows && this.earlyChoice.mayKeepRows(table, this.dump.dialect.partialRestore.storageName));
    this.spooled.set(table, isHeld);
    return isHeld;
  }

  /** `GO` ends whatever its batch still holds, while `/` sends the statement before it, and would send another again. */
  private separatorAfter(previous: Revision | undefined, segment: Segment): Revision['outcome'] {
    if (this.dump.dialect.batchEnd) return 'kept';
    const isRewritten = previous?.segment.entry === segment.entry && previous.outcome !== 'kept';
    return isRewritten || !this.plan.keeps(segment.entry) ? 'left out' : 'kept';
  }

  /** A block cannot be empty, but an INSERT ALL can lose a part. */
  private standIn(block: Entry): Revision['outcome'] {
    const { emptyStatement } = this.dump.dialect.loading;
    return block.type === 'INSERT' || !emptyStatement ? 'left out' : Buffer.from(`${emptyStatement}\n`);
  }

  private rewritten(segment: Segment, rewrite: (sql: SqlText) => Rewrite): Revision['outcome'] {
    const { position, length, codeStart, codeEnd, session } = segment;
    const { syntax, partialRestore } = this.dump.dialect;
    const text = this.bytes.read(position, position + length).toString('latin1');
    const sql = new SqlText(text.slice(codeStart, codeEnd), syntax, session);
    const statements = rewrite(sql);
    if (!statements || (statements.length === 1 && statements[0] === partialRestore!.terminate(sql))) return 'kept';
    if (statements.length === 0) return 'left out';
    // A command to the client must start its line.
    const lead = text.slice(0, codeStart).replace(/(?<=[^\n])$/, '\n');
    return Buffer.from(`${lead}${statements.join('\n')}\n`, 'latin1');
  }
}
