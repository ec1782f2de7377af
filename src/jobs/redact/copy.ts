import type { Sink } from '../../output/sink.js';
import type { Piece, RowsHead, Statement, TailPiece, TextPiece } from '../../scan/statement.js';
import type { Table } from '../../scan/tables.js';
import type { TableSchema } from '../../schema/model.js';
import { formatCount } from '../../support/format.js';
import { identifiersIn, stringsIn } from '../../syntax/inspect.js';
import { refusal } from './refusal.js';
import { type RedactionCounts, RowRedactor } from './rows.js';
import type { Redaction } from './run.js';
import { StatementRedactor } from './sql/statements.js';
import { Variables } from './sql/variables.js';

const COMMENTED_CHANGE = /\b(?:INSERT\s+INTO|UPDATE)\s+(?:\S+\.)?\W?([\w$]+)\W?\s*(?:\(|VALUES\b|SET\b)/gi;

/** Redacts each piece of a pass. */
class Copier {
  readonly rows: RowRedactor;
  private readonly statements: StatementRedactor;
  private readonly variables: Variables;
  private readonly checked = new WeakMap<RowsHead, Table>();
  /** A block is held back, since only its rows say which of its variables are secret. */
  private held: { bytes: Buffer; statement: Statement }[] = [];

  constructor(
    private readonly run: Redaction,
    private readonly sink: Sink,
  ) {
    this.statements = new StatementRedactor(run);
    this.variables = new Variables(run.dump.dialect);
    this.rows = new RowRedactor(run, this.statements, this.variables);
  }

  take(piece: Piece): void {
    const { statement } = piece;
    if (this.held.length > 0 && this.held[0]!.statement.block !== statement.block) this.release();
    const bytes = this.redact(piece);
    if (statement.block) this.held.push({ bytes: Buffer.from(bytes), statement });
    else this.sink.write(bytes);
  }

  release(): void {
    for (const { bytes, statement } of this.held)
      this.sink.write(statement.role === 'block' ? this.variables.blank(bytes, statement) : bytes);
    this.held = [];
    this.variables.endBlock();
  }

  private redact(piece: Piece): Buffer {
    if (piece.part === 'rows') return this.rows.redact(piece);
    if (piece.part === 'tail') return this.redactTail(piece);
    this.checkComments(
      piece.statement.role === 'comment' ? piece.bytes : piece.bytes.subarray(0, piece.codeStart),
      piece,
    );
    if (piece.part === 'head') this.checkColumns(piece.statement);
    if (piece.part !== 'text') return piece.bytes;
    if (this.holdsSamples(piece)) return piece.bytes.subarray(0, piece.codeStart);
    const { role, type, isDirective } = piece.statement;
    if (isDirective && role !== 'change') return piece.bytes;
    if (type === 'CALL' || type === 'EXECUTE') this.checkCall(piece);
    return ['change', 'block', 'other', 'setting'].includes(role) ? this.redactCode(piece) : piece.bytes;
  }

  private redactCode({ part, bytes, codeStart, codeEnd, statement }: TextPiece | TailPiece): Buffer {
    const code = bytes.subarray(codeStart, codeEnd);
    const redacted = this.statements.redact(code, statement, part === 'tail' ? part : 'statement');
    return redacted === code ? bytes : Buffer.concat([bytes.subarray(0, codeStart), redacted, bytes.subarray(codeEnd)]);
  }

  private redactTail(tail: TailPiece): Buffer {
    if (tail.clause === 'none') return tail.bytes;
    const table = this.run.schema.of(tail.statement.table!);
    if (tail.clause === 'unreadable' && this.statements.tables.isGuarded(table)) {
      const problem = `the rows of ${table.name} go on with something that is not a row`;
      throw refusal(problem, '`sql-splitter validate` says more.', { line: tail.line, table: table.name });
    }
    return this.redactCode(tail);
  }

  /** Rows may name a column that the definition lacks, and that a rule would have matched. */
  private checkColumns({ head, table, line }: Statement): void {
    if (!head?.columns || !table || this.checked.get(head) === table) return;
    this.checked.set(head, table);
    const { schema, targets } = this.run;
    const own = schema.of(table);
    const stray = head.columns.find(({ text }) => !own.column(text, own.allColumns) && targets.wouldRedact(own, text));
    if (!stray) return;
    const problem = `rows have values for ${table.name}.${stray.text}, which the table's definition lacks`;
    throw refusal(problem, 'Put the definition that the rows were made for in front of them.', {
      line,
      table: table.name,
    });
  }

  private isGuarded(name: string): boolean {
    const { tables } = this.statements;
    return tables.named(name).some((table) => tables.isGuarded(table));
  }

  /** The planner's statistics quote a table's values. A server gathers them anew, so they are left out. */
  private holdsSamples(piece: TextPiece): boolean {
    const { dump } = this.run;
    const start = piece.bytes.toString('latin1', piece.codeStart, Math.min(piece.codeEnd, piece.codeStart + 1000));
    if (!dump.dialect.loading.statistics?.test(start)) return false;
    const tree = dump.parser(piece).asUnparsed();
    const names = [...identifiersIn(tree).map(({ text }) => text), ...stringsIn(tree)];
    if (!names.some((name) => this.isGuarded(name))) return false;
    const message = `the planner statistics at line ${formatCount(piece.statement.line)} are left out, since they quote a redacted table`;
    dump.warnings.add(message, 'statistics');
    return true;
  }

  private checkComments(comments: Buffer, { line }: Piece): void {
    if (comments.length < 16) return;
    const changes = [...comments.toString('latin1').matchAll(COMMENTED_CHANGE)];
    const name = changes.find(([, table]) => this.isGuarded(table!))?.[1];
    if (name)
      this.run.dump.warnings.add(
        `a comment after line ${formatCount(line)} holds rows of ${name}, and is NOT redacted`,
        'comment',
      );
  }

  private checkCall(piece: TextPiece): void {
    const { dump } = this.run;
    const call = dump.parser(piece).asUnparsed();
    const isSystem = identifiersIn(call).some(({ text }) => /^(sp_|dbms_)/i.test(text));
    if (!isSystem && stringsIn(call).length > 0)
      dump.warnings.add(
        `the arguments of the call at line ${formatCount(piece.statement.line)} are NOT redacted`,
        'call',
      );
  }
}

/** Writes the redacted copy, and counts what it replaced. */
export async function writeCopy(run: Redaction, sink: Sink): Promise<Map<TableSchema, RedactionCounts>> {
  const copier = new Copier(run, sink);
  for await (const piece of run.dump.pieces()) copier.take(piece);
  copier.release();
  return copier.rows.countsByTable;
}
