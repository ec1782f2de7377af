import { closerOf, ScriptWriter } from '../../output/script-writer.js';
import type { HeadPiece, Piece, Statement, TailPiece, TextPiece } from '../../scan/statement.js';
import type { Table } from '../../scan/tables.js';
import type { CatalogObject } from '../../schema/catalog/catalog.js';
import { END_LINE, GLOBAL } from '../../split-folder/format.js';
import type { MarkedFile } from '../../split-folder/marked-file.js';
import { writeStatement } from '../../split-folder/marked-file.js';
import { append } from '../../support/append.js';
import { formatCount } from '../../support/format.js';
import type { LayoutContext, SplitLayout, WrittenFile } from './layout.js';
import { StatementSubjects } from './subjects.js';

interface OutputFile {
  file: MarkedFile;
  script: ScriptWriter;
  lastPart: number;
}

/** A statement without rows, held back until it is known whose it is. */
interface HeldStatement {
  part: number;
  statement: Statement;
  subject: CatalogObject | undefined;
  bytes: Buffer;
  closer: string | undefined;
  isWritten: boolean;
}

/** Past this many bytes, held statements are written on what is known so far. */
const MAX_HELD_BYTES = 12 << 20;
const HELD_OVERHEAD = 500;

/**
 * Writes a file for each table, and one for the rest. A sequence is created before anything says whose it is,
 * and a `DROP TABLE` may prove to be a view's, so definitions wait until their table's rows come.
 */
export class TableLayout implements SplitLayout {
  private readonly subjects: StatementSubjects;
  private readonly destinations = new Map<Table | undefined, OutputFile>();
  private held: HeldStatement[] = [];
  private heldBySubject = new Map<CatalogObject | undefined, HeldStatement[]>();
  private heldBytes = 0;
  private part = 0;
  /** Where the latest statement went: a file for rows, the queue for others, nowhere if it was left out. */
  private latest: OutputFile | HeldStatement | undefined;
  private latestRows: Statement | undefined;

  constructor(private readonly context: LayoutContext) {
    this.subjects = new StatementSubjects(context.dump, context.warnings);
  }

  take(piece: Piece): void {
    const { latest } = this;
    if (piece.part === 'head') this.beginRows(piece);
    else if (piece.part === 'text') this.takeText(piece);
    else if (latest && 'file' in latest) {
      latest.file.write(piece.bytes);
      if (piece.part === 'rows') this.subjects.checkRows(piece);
      if (piece.part === 'tail') latest.script.closer = this.closerOf(piece);
    }
  }

  finish(): ReturnType<SplitLayout['finish']> {
    this.writeAllHeld();
    this.subjects.checkSequences();
    const files: WrittenFile[] = [];
    for (const [table, { file, script }] of this.destinations) {
      // The global file may end as the dump does, without a terminator.
      if (table || this.context.dump.dialect.batchEnd) script.leave();
      file.mark({ kind: END_LINE });
      files.push({ name: table?.name ?? GLOBAL, file, table });
    }
    files.sort((a, b) => (a.table?.id ?? -1) - (b.table?.id ?? -1));
    return { files, tables: files.flatMap(({ table }) => table ?? []) };
  }

  private closerOf({ bytes, codeEnd, statement }: TextPiece | TailPiece): string | undefined {
    if (statement.role === 'comment' || statement.isDirective) return undefined;
    const isFragment =
      statement.role === 'rows' && statement.block && !statement.block.table && codeEnd === bytes.length;
    return closerOf(statement, this.context.dump.dialect, statement.lacksTerminator || isFragment);
  }

  private beginRows(head: HeadPiece): void {
    const { statement, bytes } = head;
    const table = this.subjects.catalog.tableOf(this.subjects.of(head));
    // However the scanner happens to group a table's INSERTs, they are one part.
    const previous = this.latestRows;
    if (previous?.table !== statement.table) this.part++;
    this.latestRows = statement;
    this.latest = undefined;
    if (!table) return;

    if (this.held.length > 0) this.writeHeldOf(table);
    const destination = this.destinationOf(table);
    const isShared = statement.block && !statement.block.table;
    if (isShared) this.warnOfSharedBlock(statement);
    // A part of INSERT ALL starts at INTO.
    const preamble = isShared && /^INTO/i.test(bytes.toString('latin1', 0, 4)) ? 'INSERT' : undefined;
    this.enter(destination, this.part, statement, preamble);
    writeStatement(destination.file, bytes);
    this.latest = destination;
  }

  private warnOfSharedBlock({ line }: Statement): void {
    const message = `the row at line ${formatCount(line)} is in a block with other tables' rows: its table's file has it without the block`;
    this.context.warnings.add(message, 'shared block');
  }

  private takeText(piece: TextPiece): void {
    const { statement } = piece;
    if (statement.role === 'separator' && this.part > 0) {
      this.takeSeparator(piece.bytes);
      return;
    }
    if (this.heldBytes > MAX_HELD_BYTES) this.writeAllHeld();
    const subject = this.subjects.of(piece);
    const bytes = Buffer.from(piece.bytes);
    const entry = { part: ++this.part, statement, subject, bytes, closer: this.closerOf(piece), isWritten: false };
    this.held.push(entry);
    this.heldBytes += bytes.length + HELD_OVERHEAD;
    append(this.heldBySubject, subject, entry);
    this.latest = entry;
    this.latestRows = undefined;
  }

  /** `GO` and `/` go wherever the statement before them goes. */
  private takeSeparator(bytes: Buffer): void {
    const { latest } = this;
    if (!latest) return;
    ('file' in latest ? latest.script : latest).closer = undefined;
    if ('file' in latest) latest.file.write(bytes);
    else if (latest.bytes.length < MAX_HELD_BYTES / 1000) latest.bytes = Buffer.concat([latest.bytes, bytes]);
    else {
      // Copying a long entry for each of a run of separators would take quadratic time.
      const entry = { ...latest, part: ++this.part, bytes: Buffer.from(bytes) };
      this.held.push(entry);
      this.heldBySubject.get(entry.subject)?.push(entry);
      this.latest = entry;
    }
  }

  private writeHeldOf(table: Table): void {
    const { catalog } = this.subjects;
    const object = catalog.ofTable(table);
    const subjects = [object, ...catalog.belongingsOf(object), catalog.ofTable(this.latestRows!.table!)];
    const entries = subjects.flatMap((subject) => {
      const own = this.heldBySubject.get(subject) ?? [];
      this.heldBySubject.delete(subject);
      return own;
    });
    if (entries.length === 0) return;
    // A storage table's rows go to its host's file, after all that is held for the host's other storage tables.
    const isHosted = this.latestRows?.table !== table;
    const due = isHosted ? this.held.filter((entry) => catalog.tableOf(entry.subject) === table) : entries;
    const lastPart = this.destinations.get(table)?.lastPart ?? 0;
    for (const entry of due.sort((a, b) => a.part - b.part)) {
      if (entry.part > lastPart) this.writeHeld(entry);
    }
  }

  private writeAllHeld(): void {
    for (const entry of this.held) this.writeHeld(entry);
    this.held = [];
    this.heldBySubject = new Map();
    this.heldBytes = 0;
  }

  private writeHeld(entry: HeldStatement): void {
    const { part, statement, bytes, isWritten } = entry;
    entry.isWritten = true;
    if (isWritten) return;
    const table = this.subjects.place(entry.subject);
    // A file's parts stay in order, so what was claimed too late goes to the global file.
    const isTooLate = (this.destinations.get(table)?.lastPart ?? 0) > part;
    const home = isTooLate ? undefined : table;
    const destination = this.destinationOf(home);
    this.enter(destination, part, statement, home && statement.bookkeeping?.preamble);
    writeStatement(destination.file, bytes);
    destination.script.closer = entry.closer;
  }

  private destinationOf(table: Table | undefined): OutputFile {
    let destination = this.destinations.get(table);
    if (!destination) {
      const { dump, newFile } = this.context;
      const file = newFile();
      destination = { file, script: new ScriptWriter(file, dump.dialect, table && 'table'), lastPart: -1 };
      this.destinations.set(table, destination);
      for (const { bytes, session } of (table && this.context.preludeOf?.(table)) ?? []) {
        destination.script.enter(session);
        destination.file.addBytes(bytes);
      }
    }
    return destination;
  }

  private enter(destination: OutputFile, part: number, statement: Statement, preamble: string | undefined): void {
    const { file, script } = destination;
    const isAdjacent = part <= destination.lastPart + 1;
    script.enter(statement.session, { preamble, isAdjacent });
    if (!isAdjacent) file.mark({ kind: 'part', number: part });
    destination.lastPart = part;
    script.follow(statement.sessionAfter);
  }
}
