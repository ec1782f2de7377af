import type { Dialect } from '../dialects/dialect.js';
import { DumpBytes } from '../output/dump-bytes.js';
import type { Sink } from '../output/sink.js';
import { type CleanUpOptions, readCleanedUp } from '../scan/clean-up.js';
import type { Dump } from '../scan/dump.js';
import { SessionReplay } from '../scan/session-replay.js';
import { Cursor } from '../sql/cursor.js';
import { BYTE_ORDER_MARK, encodeText } from '../sql/encoding.js';
import type { Session } from '../sql/session.js';
import { type JobOptions, Pace } from '../support/pace.js';
import type { ChoiceContext, ChoiceOptions } from './choice.js';
import { type Segment, SegmentKind } from './journal.js';
import type { Plan } from './plan.js';
import { type Revision, Selector } from './selector.js';
import { isAtomic, joinsTransaction } from './transaction.js';

const NEWLINE = Buffer.from('\n');

/** Reads a whole dump, and then lets `work` write the chosen part of it. Nothing is handed out if the dump is bad. */
export async function withChosenScript<T>(
  dump: Dump,
  options: ChoiceOptions & CleanUpOptions & ChoiceContext,
  work: (script: Iterable<Buffer>, selector: Selector) => Promise<T>,
): Promise<T> {
  const bytes = new DumpBytes(dump);
  const selector = new Selector(dump, options, bytes);
  try {
    await readCleanedUp(dump, options, (piece, isSynthetic) => selector.take(piece, { isSynthetic }));
    selector.settle(options);
    bytes.verify();
    return await work(new ChosenScript(selector, !options.isInTransaction).chunks(), selector);
  } finally {
    selector.close();
  }
}

/** Reads a whole dump, and writes the chosen part of it to `sink`. */
export function writeChosen(
  dump: Dump,
  options: ChoiceOptions & CleanUpOptions & ChoiceContext & JobOptions,
  sink: Sink,
): Promise<Plan> {
  return withChosenScript(dump, options, async (script, { plan }) => {
    const pace = new Pace(options);
    for (const chunk of script) {
      sink.write(chunk);
      if (pace.isDue) await pace.turn();
    }
    return plan;
  });
}

const outside = (session: Session): Session => (session.inTransaction ? { ...session, inTransaction: false } : session);

/** A transaction that has lost all its statements goes too, since its COMMIT would end one that the user has begun. */
function* withoutEmptyTransactions(revisions: Iterable<Revision>): Generator<Revision> {
  let begin: Revision | undefined;
  for (const revision of revisions) {
    const { entry, session, sessionAfter, offset } = revision.segment;
    const isControl = entry.action === 'control';
    if (begin && revision.outcome === 'left out') continue;
    const isEmpty =
      begin && isControl && entry.type === 'COMMIT' && offset > begin.segment.offset + begin.segment.length;
    if (begin) yield isEmpty ? { ...begin, outcome: 'left out' } : begin;
    begin =
      isControl && entry.type === 'BEGIN' && !session.inTransaction && sessionAfter.inTransaction
        ? revision
        : undefined;
    if (!begin) yield isEmpty ? { ...revision, outcome: 'left out' } : revision;
  }
  if (begin) yield begin;
}

/**
 * Joins the kept statements into a script. The settings that follow a statement that is left out go with it, and each
 * kept statement gets back those that it was written under.
 */
class ChosenScript {
  private readonly dialect: Dialect;
  private readonly replay: SessionReplay;
  private readonly sessions: Map<Session, Session> | undefined;
  /** Where the last segment that was written ends in the dump. */
  private end = 0;
  private endsLine = true;
  private closer: string | undefined;
  private isBatchEmpty = true;
  private readonly isAtomic: boolean;
  private isInOwnTransaction = false;

  constructor(
    private readonly selector: Selector,
    mayBeAtomic: boolean,
  ) {
    this.isAtomic = mayBeAtomic && isAtomic(selector.plan);
    this.dialect = selector.dump.dialect;
    this.replay = new SessionReplay(this.dialect, 'script');
    this.sessions = selector.needsKeyChecksOff ? new Map() : undefined;
  }

  /** Yields the script. Each chunk is valid until the next is asked for. */
  *chunks(): Generator<Buffer> {
    const { selector } = this;
    let last: Segment | undefined;
    // The byte-order mark must stay at the very start, so it is taken off the first statement.
    if (selector.hasByteOrderMark) yield BYTE_ORDER_MARK;
    for (const revision of withoutEmptyTransactions(selector.revisions({ parentsFirst: true }))) {
      const { segment } = revision;
      if (this.isWritten(revision))
        yield* this.write(this.isAtomic ? yield* this.inOwnTransaction(revision) : revision);
      if (!last || segment.offset > last.offset) last = segment;
    }
    if (last) {
      const { sessionAfter } = last;
      yield* this.setOwnTransaction(false, sessionAfter);
      yield* this.lines(this.replay.enter(this.isAtomic ? outside(sessionAfter) : sessionAfter), sessionAfter);
    }
    selector.bytes.verify();
  }

  private isWritten({ segment, outcome }: Revision): boolean {
    if (outcome === 'left out') return false;
    if (this.isAtomic && /^(BEGIN|COMMIT)$/.test(segment.entry.type)) return false;
    if (segment.part === SegmentKind.Separator) return !this.isBatchEmpty || !this.dialect.batchEnd;
    const isTrailer = segment.offset >= this.selector.trailerOffset;
    return (
      segment.entry.action !== 'setting' ||
      segment.offset === this.end ||
      isTrailer ||
      segment.offset < this.selector.bodyOffset
    );
  }

  /** Begins or commits as the statement needs, and returns it without the dump's own transaction, which has given way. */
  private *inOwnTransaction({ segment, outcome }: Revision): Generator<Buffer, Revision> {
    const isTrailer = segment.offset >= this.selector.trailerOffset;
    const isInside = joinsTransaction(segment.entry) ?? (this.isInOwnTransaction && !isTrailer);
    yield* this.setOwnTransaction(isInside, segment.session);
    return {
      outcome,
      segment: { ...segment, session: outside(segment.session), sessionAfter: outside(segment.sessionAfter) },
    };
  }

  private *setOwnTransaction(isOpen: boolean, session: Session): Generator<Buffer> {
    const { begin = '', commit } = this.dialect.transaction;
    if (isOpen !== this.isInOwnTransaction) yield* this.lines([isOpen ? begin : commit], session);
    this.isInOwnTransaction = isOpen;
  }

  private *write({ segment, outcome }: Revision): Generator<Buffer> {
    const { session, sessionAfter, position, length, offset, part, entry } = segment;
    if (offset !== this.end && !segment.isInBlock && !this.endsLine) yield* this.emit(NEWLINE);
    if (part !== SegmentKind.Separator)
      yield* this.lines(this.replay.enter(entry.action === 'setting' ? session : this.adjusted(session)), session);
    let isFirst = offset === 0;
    for (const chunk of Buffer.isBuffer(outcome)
      ? [outcome]
      : this.selector.bytes.chunks(position, position + length)) {
      const hasMark = isFirst && chunk.subarray(0, 3).equals(BYTE_ORDER_MARK);
      yield* this.emit(hasMark ? chunk.subarray(3) : chunk);
      isFirst = false;
    }
    if (part !== SegmentKind.Separator) {
      const keepsAdjustment = entry.action !== 'setting' && entry.action !== 'use';
      this.replay.follow(keepsAdjustment ? this.adjusted(sessionAfter) : sessionAfter);
    }
    this.end = offset + length;
    this.isBatchEmpty = part === SegmentKind.Separator || (Buffer.isBuffer(outcome) && !segment.isInBlock);
    this.closer = segment.lacksTerminator && outcome === 'kept' ? session.delimiter : undefined;
  }

  private *lines(lines: readonly string[], { encoding }: Session): Generator<Buffer> {
    if (lines.length === 0) return;
    const all = [...(this.endsLine ? [] : ['']), ...(this.closer ? [this.closer] : []), ...lines];
    this.closer = undefined;
    yield* this.emit(encodeText(`${all.join('\n')}\n`, encoding));
  }

  private *emit(bytes: Buffer): Generator<Buffer> {
    if (bytes.length === 0) return;
    this.endsLine = bytes.at(-1) === NEWLINE[0];
    yield bytes;
  }

  /** Returns the session with foreign key checks off, where the result needs that. */
  private adjusted(session: Session): Session {
    const { dialect, sessions } = this;
    if (!sessions || dialect.loading.keySwitch?.isOff(session)) return session;
    let adjusted = sessions.get(session);
    if (!adjusted) {
      const statement = Buffer.from(dialect.unorderedLoad!.before.slice(0, -1));
      adjusted = dialect.applySetting!(new Cursor(statement, dialect.syntax, session))!;
      sessions.set(session, adjusted);
    }
    return adjusted;
  }
}
