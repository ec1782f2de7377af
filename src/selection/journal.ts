import type { Dialect } from '../dialects/dialect.js';
import type { DumpBytes } from '../output/dump-bytes.js';
import { Spool } from '../output/spool.js';
import type { Piece } from '../scan/statement.js';
import { isOwnVariable } from '../schema/catalog/effect-reader.js';
import type { Entry } from '../schema/catalog/entries.js';
import type { Session, Setting } from '../sql/session.js';

export enum SegmentKind {
  /** A whole statement without rows. */
  Text,
  /** Any segment of statements with rows. */
  Rows,
  Separator,
}

/** A segment of the dump that is kept or left out as one. */
export interface Segment {
  entry: Entry;
  part: SegmentKind;
  isInBlock: boolean;
  /** The segment's offset in the dump. */
  offset: number;
  /** The position at which `DumpBytes` has the segment. */
  position: number;
  length: number;
  /** The range of a whole statement's code, without the comments before it and its terminator. */
  codeStart: number;
  codeEnd: number;
  lacksTerminator: boolean;
  largeObjectId: number;
  session: Session;
  sessionAfter: Session;
}

const FIELDS = 12;
const RECORD_BYTES = FIELDS * Float64Array.BYTES_PER_ELEMENT;

/**
 * Remembers a dump's statements in order, until the end of the dump shows which of them are wanted. They may be
 * millions, so each is a record of numbers in a spool.
 */
export class Journal {
  private readonly spool = new Spool();
  private readonly record = new Float64Array(FIELDS);
  private readonly recordBytes = Buffer.from(this.record.buffer);
  /** The latest segment, which the next piece may extend. */
  private open: Segment | undefined;
  private readonly sessions: Session[] = [];
  private readonly sessionIds = new Map<string, number>();
  private readonly knownSessions = new WeakMap<Session, number>();

  constructor(
    private readonly dialect: Dialect,
    private readonly bytes: DumpBytes,
    private readonly dropsServerSettings: boolean,
  ) {}

  /** `isSynthetic` marks a piece whose bytes are not the dump's own, and `keptAt` one whose bytes are kept already. */
  add(piece: Piece, entry: Entry, isSynthetic: boolean, largeObjectId = 0, keptAt?: number): void {
    const { statement, bytes, offset } = piece;
    const position = keptAt ?? this.bytes.keep(bytes, isSynthetic ? undefined : offset);
    const isSeparator = statement.role === 'separator' && piece.part === 'text';
    const part = piece.part !== 'text' ? SegmentKind.Rows : isSeparator ? SegmentKind.Separator : SegmentKind.Text;
    const { open } = this;
    const goesOn =
      open?.entry === entry && open.part === SegmentKind.Rows && part === SegmentKind.Rows && !statement.block;
    if (goesOn && open.offset + open.length === offset && open.position + open.length === position) {
      open.length += bytes.length;
      open.lacksTerminator = statement.lacksTerminator;
      return;
    }
    this.flush();
    this.open = {
      entry,
      part,
      isInBlock: statement.block !== undefined,
      offset,
      position,
      length: bytes.length,
      codeStart: piece.part === 'text' ? piece.codeStart : 0,
      codeEnd: piece.part === 'text' ? piece.codeEnd : 0,
      lacksTerminator: statement.lacksTerminator,
      largeObjectId,
      session: statement.session,
      sessionAfter: statement.sessionAfter,
    };
  }

  /**
   * Yields the segments, once all are added. Sessions come back with only the settings that are safe to make again.
   */
  *segments(entries: readonly Entry[]): Generator<Segment> {
    this.flush();
    const { record, recordBytes, spool, sessions } = this;
    for (let at = 0; at < spool.size; at += RECORD_BYTES) {
      spool.read(at, at + RECORD_BYTES).copy(recordBytes);
      yield {
        entry: entries[record[0]!]!,
        part: record[1]!,
        isInBlock: record[2] === 1,
        offset: record[3]!,
        position: record[4]!,
        length: record[5]!,
        codeStart: record[6]!,
        codeEnd: record[7]!,
        lacksTerminator: record[8] === 1,
        largeObjectId: record[9]!,
        session: sessions[record[10]!]!,
        sessionAfter: sessions[record[11]!]!,
      };
    }
  }

  close(): void {
    this.spool.close();
  }

  private flush(): void {
    const { open } = this;
    if (!open) return;
    this.open = undefined;
    this.record.set([
      open.entry.id,
      open.part,
      Number(open.isInBlock),
      open.offset,
      open.position,
      open.length,
      open.codeStart,
      open.codeEnd,
      Number(open.lacksTerminator),
      open.largeObjectId,
      this.idOf(open.session),
      this.idOf(open.sessionAfter),
    ]);
    this.spool.write(this.recordBytes);
  }

  /** A dump sets and resets the same few things around every table, so equal sessions are stored once. */
  private idOf(session: Session): number {
    const known = this.knownSessions.get(session);
    if (known !== undefined) return known;
    const settings = [...session.settings].filter(([key, setting]) => this.isReplayed(key, setting));
    const { delimiter, encoding, database, schema, inTransaction, backslashEscapes, doubleQuotedStrings } = session;
    const state = [delimiter, encoding, database, schema, inTransaction, backslashEscapes, doubleQuotedStrings];
    const key = [...state, ...settings.map(([, { sql }]) => sql)].join('\0');
    const id =
      this.sessionIds.get(key) ??
      this.sessions.push({ ...session, databaseSql: undefined, settings: new Map(settings) }) - 1;
    this.sessionIds.set(key, id);
    this.knownSessions.set(session, id);
    return id;
  }

  /** Variables, and switches that belong to one table, are set by their own statements or not at all. */
  private isReplayed(key: string, setting: Setting): boolean {
    if (isOwnVariable(key, setting) || (setting.mustUndo && setting.scriptOnly)) return false;
    return !(this.dropsServerSettings && this.dialect.partialRestore.serverSettings?.test(setting.sql));
  }
}
