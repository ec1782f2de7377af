import { type Detection, detectDialect } from '../dialects/detect.js';
import type { Dialect, ScriptDialect } from '../dialects/dialect.js';
import { dumpDialects, findDialect } from '../dialects/index.js';
import { type Input, InputFile, type OpenInput } from '../input/open.js';
import { Cursor } from '../sql/cursor.js';
import { UTF8 } from '../sql/encoding.js';
import { nameText } from '../sql/names.js';
import { DumpError } from '../support/errors.js';
import { type JobOptions, Pace } from '../support/pace.js';
import { Warnings } from '../support/warnings.js';
import { SqlParser } from '../syntax/parse.js';
import type { RowChange } from '../syntax/row-changes.js';
import { rowChangeOf } from '../syntax/row-changes.js';
import type { StatementTree } from '../syntax/tree/index.js';
import { StatementDescriber } from './describer.js';
import { embeddedPieces } from './embedded.js';
import { Scanner, type ScannerOptions } from './scanner.js';
import type { HeadPiece, Piece, Statement, TailPiece, TextPiece } from './statement.js';
import { type Table, TableRegistry } from './tables.js';
import { cutError, TruncationDetector } from './truncation-detector.js';

/** The options of every job that reads a dump. */
export interface ReadOptions extends JobOptions {
  /** A path, `-` for standard input, or a stream of bytes. */
  input: Input;
  /** The dump's dialect, which is detected by default. */
  dialect?: string;
  /** The dump's encoding, which overrides what the dump declares. */
  encoding?: string;
}

export interface OpenOptions<InputDialect extends ScriptDialect = Dialect> {
  /** What messages call an input that is a stream. */
  name?: string;
  /** The tables of the dump that this input was taken from, so that they keep their names. */
  registry?: TableRegistry;
  /** The dump will be read more than once, so a pipe must be kept on disk. */
  rereadable?: boolean;
  /** The dialects that the input may be in. The default is `dumpDialects`. */
  dialects?: readonly InputDialect[];
}

export interface PassOptions extends Pick<ScannerOptions, 'rows' | 'runs' | 'splitLongRows' | 'wholeRoutines'> {
  /** Truncated input ends the pass with a `cut` piece or with `damage` set, instead of an error. */
  allowCut?: boolean;
  /** `false` leaves blocks and unusual INSERTs whole, as the client would send them. */
  embedded?: boolean;
}

const CHUNK = 256 * 1024;
const SAMPLE_SIZES = [32 * 1024, 1024 * 1024];

async function chooseDialect<InputDialect extends ScriptDialect>(
  input: OpenInput,
  among: readonly InputDialect[],
): Promise<Detection<InputDialect>> {
  let detection: Detection<InputDialect> | undefined;
  for (const size of SAMPLE_SIZES) {
    const sample = await input.source.peek(size);
    detection = detectDialect(sample.toString('latin1', 0, size), among);
    if (detection.confidence === 'high' || sample.length < size) break;
  }
  return detection!;
}

/** A dump that is open for reading: its dialect, its tables, and its bytes as pieces. */
export class Dump<InputDialect extends ScriptDialect = Dialect> {
  /** The dump's tables. All passes share them, so a `Table` from one pass is the same object in the next. */
  readonly registry: TableRegistry;
  readonly warnings = new Warnings();
  /** The number of statements in the latest pass. */
  statementCount = 0;
  /** The number of bytes in the latest pass, after decompression. */
  bytesScanned = 0;
  /** Why the input ended too soon, if a pass with `allowCut` found that it did. */
  damage: DumpError | undefined;
  /** Signs of a cut that are no proof: a missing closing line or last terminator. */
  doubts: string[] = [];

  readonly compression: string | undefined;
  /** The input was UTF-16, and pieces hold it as UTF-8. */
  readonly isTranscoded: boolean;
  /** Why the input looks like the output of a dump tool that failed. It is known once a pass has ended. */
  private failure: string | undefined;
  private currentTable: Table | undefined;
  private lastWarnedOffset = -1;
  private lastParsed: { piece: TextPiece; tree: StatementTree } | undefined;

  private constructor(
    private readonly file: InputFile,
    private opened: OpenInput | undefined,
    private readonly options: ReadOptions,
    readonly dialect: InputDialect,
    /** How sure the detection of the dialect was, or `given` if the caller named the dialect. */
    readonly confidence: Detection['confidence'] | 'given',
    registry?: TableRegistry,
  ) {
    this.registry = registry ?? new TableRegistry(dialect.naming);
    this.compression = opened?.compression;
    this.isTranscoded = opened?.isTranscoded ?? false;
  }

  static async open<InputDialect extends ScriptDialect = Dialect>(
    options: ReadOptions,
    open: OpenOptions<InputDialect> = {},
  ): Promise<Dump<InputDialect>> {
    // Without a list, `InputDialect` is `Dialect`.
    const {
      rereadable = false,
      dialects = dumpDialects as readonly ScriptDialect[] as readonly InputDialect[],
      name,
      registry,
    } = open;
    options.signal?.throwIfAborted();
    const given = options.dialect === undefined ? undefined : findDialect(options.dialect, dialects);
    const file = new InputFile(options.input, options.encoding, rereadable, name);
    let opened: OpenInput | undefined;
    try {
      opened = await file.open();
      if (given) return new Dump(file, opened, options, given, 'given', registry);
      const { dialect, confidence } = await chooseDialect(opened, dialects);
      return new Dump(file, opened, options, dialect, confidence, registry);
    } catch (error) {
      opened?.source.close();
      file.dispose();
      throw error;
    }
  }

  /** Opens a dump, works on it, and closes it whatever happens. */
  static async use<T, InputDialect extends ScriptDialect = Dialect>(
    options: ReadOptions,
    open: OpenOptions<InputDialect>,
    work: (dump: Dump<NoInfer<InputDialect>>) => Promise<T>,
  ): Promise<T> {
    const dump = await Dump.open(options, open);
    try {
      return await work(dump);
    } finally {
      dump.close();
    }
  }

  /** Works on a script that was made from this dump's statements, and whose tables are this one's. */
  useDerived<T>(chunks: Iterable<Uint8Array>, work: (derived: Dump) => Promise<T>): Promise<T> {
    async function* input(): AsyncGenerator<Uint8Array> {
      yield* chunks;
    }
    const encoding = this.isTranscoded ? UTF8 : this.options.encoding;
    const options = { input: input(), dialect: this.dialect.name, encoding, signal: this.options.signal };
    return Dump.use(options, { name: `the chosen part of ${this.name}`, registry: this.registry }, work);
  }

  /** The name for messages: the path as given, or `standard input`. */
  get name(): string {
    return this.file.name;
  }

  /** The path, if the dump is a file. */
  get path(): string | undefined {
    return this.file.path;
  }

  close(): void {
    this.opened?.source.close();
    this.opened = undefined;
    this.file.dispose();
  }

  /** Throws if the input looks like a dump that failed, which must not replace the `output` of a good one. */
  refuseIfFailed(output: string, isSalvaged = false): void {
    if (!this.failure || (isSalvaged && this.registry.tables.length > 0)) return;
    throw new DumpError(
      `${this.name} ${this.failure}, so it looks like a dump that failed; ${output} is left as it was`,
      {
        hint: `To use it all the same, write elsewhere, or remove ${output} first.`,
        code: 'FAILED_DUMP',
      },
    );
  }

  /** Works like `refuseIfFailed`, but throws only if the dump has no table at all. */
  refuseIfEmpty(output: string): void {
    this.refuseIfFailed(output, true);
  }

  /** Returns a cursor over the tokens of a piece's code. */
  cursor(piece: TextPiece | HeadPiece | TailPiece): Cursor {
    return new Cursor(
      piece.bytes.subarray(piece.codeStart, piece.codeEnd),
      this.dialect.syntax,
      piece.statement.session,
    );
  }

  /** Returns a parser for a piece's code. Its trees are valid only as long as the piece's bytes are. */
  parser(this: Dump, { bytes, codeStart, codeEnd, statement }: TextPiece | TailPiece): SqlParser {
    return new SqlParser(bytes.subarray(codeStart, codeEnd), this.dialect, statement.session);
  }

  /** Returns a statement's tree, which may be kept. All who ask about one piece share it, so none may change it. */
  tree(this: Dump, piece: TextPiece): StatementTree {
    if (this.lastParsed?.piece !== piece) {
      const code = Buffer.from(piece.bytes.subarray(piece.codeStart, piece.codeEnd));
      this.lastParsed = { piece, tree: new SqlParser(code, this.dialect, piece.statement.session).asStatement() };
    }
    return this.lastParsed.tree;
  }

  /** Returns what a statement may do to its table's rows. */
  rowChange(this: Dump, piece: TextPiece): RowChange {
    return rowChangeOf(piece.statement.type, this.tree(piece));
  }

  /** Makes one pass over the dump. */
  async *pieces(pass: PassOptions = {}): AsyncGenerator<Piece> {
    const input = this.opened ?? (await this.file.open());
    this.opened = undefined;
    const { dialect } = this;
    const session = input.encoding
      ? { ...dialect.initialSession, encoding: input.encoding, encodingIsFixed: true }
      : undefined;
    const describer = new StatementDescriber(dialect);
    const wholeRoutines = pass.wholeRoutines ?? pass.embedded !== false;
    const scanner = new Scanner(dialect, { ...pass, wholeRoutines, kernel: true, session, describer });
    const truncation = new TruncationDetector(dialect, this.name);
    this.damage = undefined;
    this.bytesScanned = 0;
    try {
      const pace = new Pace(this.options);
      for (let size = -1; size !== 0; ) {
        size = await this.fill(scanner, input, pass);
        for (let piece = scanner.next(); piece; piece = scanner.next()) {
          truncation.see(piece);
          const inner = piece.part === 'text' && pass.embedded !== false ? embeddedPieces(piece, describer) : undefined;
          if (inner) {
            this.resolveEmbedded(inner);
            yield* inner;
            continue;
          }
          if (piece.part !== 'rows' && piece.part !== 'tail') this.resolve(piece.statement);
          if (piece.part === 'cut') this.fail(cutError(this.name, piece), pass);
          if (piece.part === 'text') this.warnOfRejection(piece.statement);
          yield piece;
        }
        this.statementCount = scanner.statementCount;
        if (size === 0 || pace.isDue) {
          await pace.turn({ bytesRead: input.bytesRead(), totalBytes: input.size, table: this.currentTable?.name });
        }
      }
      if (!this.damage) this.judge(truncation, scanner, pass);
    } finally {
      input.source.close();
    }
  }

  private async fill(scanner: Scanner, input: OpenInput, pass: PassOptions): Promise<number> {
    const room = scanner.room(CHUNK);
    let size = 0;
    try {
      size = await input.source.read(room);
    } catch (error) {
      if (!(error instanceof DumpError) || error.code !== 'TRUNCATED') throw error;
      this.fail(error, pass);
    }
    scanner.filled(size);
    this.bytesScanned += size;
    if (size === 0) scanner.finish();
    return size;
  }

  private fail(error: DumpError, pass: PassOptions): void {
    if (!pass.allowCut) throw error;
    this.damage ??= error;
  }

  private judge(truncation: TruncationDetector, scanner: Scanner, pass: PassOptions): void {
    const verdict = truncation.verdict(scanner.lacksTerminator);
    if (verdict instanceof DumpError) {
      this.fail(verdict, pass);
      return;
    }
    this.doubts = verdict;
    this.failure = truncation.failure;
    const line = scanner.lacksTerminator ? truncation.lastLine : undefined;
    for (const doubt of verdict) this.warnings.once(doubt, doubt, { line, namesDump: true });
  }

  /** Reports what a database client would stumble over, once however many passes meet it. */
  private warnOfRejection({ type, line, offset, needsDelimiter, objectName }: Statement): void {
    if ((type !== 'CLIENT_MESSAGE' && !needsDelimiter) || offset <= this.lastWarnedOffset) return;
    this.lastWarnedOffset = offset;
    const place = `line ${line} of ${this.name}`;
    if (needsDelimiter) {
      const name = objectName ? nameText(objectName) : 'a routine';
      const message = `${place} creates ${name} without a DELIMITER before it; the mysql client would cut its body`;
      this.warnings.add(message, 'no delimiter', { line, namesDump: true });
    } else {
      this.warnings.add(`${place} is a message from the dump tool, not SQL; a database will reject it`, 'noise', {
        line,
        namesDump: true,
      });
    }
  }

  private resolve(statement: Statement): void {
    const { registry } = this;
    const { tableName, objectName, session, type, partition, bookkeeping } = statement;
    if (objectName && (type === 'CREATE_VIEW' || type === 'CREATE_MATERIALIZED_VIEW')) {
      const view = registry.resolve(objectName, session, true);
      // Oracle can build a materialized view on a table that stays one.
      if (type === 'CREATE_VIEW' || !view.isTable) registry.markAsView(view);
    }
    if (!tableName) return;
    const table = registry.resolve(tableName, session, type === 'CREATE_TABLE' || type === 'DROP_TABLE');
    const creates = type === 'CREATE_TABLE' || bookkeeping?.storage !== undefined;
    if (statement.role === 'rows') table.isView = false;
    if (creates || statement.role === 'rows') registry.markAsTable(table);
    if (partition) registry.resolve(partition.name, session).parent = registry.resolve(partition.parent, session);
    for (const text of bookkeeping?.storage ?? []) {
      const storage = registry.resolve([...tableName.slice(0, -1), { text, quoted: true }], session, true);
      storage.parent = table;
      storage.isStorage = true;
    }
    statement.table = table;
    this.currentTable = table;
  }

  private resolveEmbedded(pieces: Piece[]): void {
    const statements = new Set(pieces.map((piece) => piece.statement));
    const tables = new Set<Table>();
    for (const statement of statements) {
      this.resolve(statement);
      if (statement.table) tables.add(statement.table);
    }
    const { block } = pieces[0]!.statement;
    if (!block) return;
    if (tables.size === 1) [block.table] = tables;
    block.pieces = pieces;
    block.hasRows = pieces.some((piece) => piece.part === 'rows');
  }
}
