import type { RowBatch } from '../../rows/batch.js';
import { Kind } from '../../rows/value.js';
import type { Dump } from '../../scan/dump.js';
import { RowPlace } from '../../scan/statement.js';
import type { Column } from '../../schema/model.js';
import { Cursor } from '../../sql/cursor.js';
import { isValidText } from '../../sql/encoding.js';
import { preview } from '../../support/format.js';
import { runsTogether } from '../../syntax/faults.js';
import type { Findings, IssueCode, Severity } from './findings.js';
import type { StatementChecks } from './statements.js';

/** Reports findings at the rows of one pass. */
export class RowReporter {
  private batch!: RowBatch;
  /** How many statements of the current run came before this batch. */
  private joints = 0;

  constructor(private readonly findings: Findings) {}

  enter(batch: RowBatch): void {
    const previous = this.batch?.piece;
    this.joints = previous?.statement === batch.piece.statement ? this.joints + previous.joints : 0;
    this.batch = batch;
  }

  add(code: IssueCode, severity: Severity, row: number, message: () => string): void {
    const { batch } = this;
    this.findings.add(code, severity, batch.table.table, () => {
      let index = batch.piece.statement.index + this.joints;
      for (let at = 0; at <= row; at++) index += Number(batch.piece.spans[at * 3 + 2] === RowPlace.AfterJoint);
      return { message: message(), line: batch.lineOf(row), index };
    });
  }
}

/** Dump tools write blobs as raw bytes, and a column without a type may be one. */
const mayHoldBytes = ({ type }: Column): boolean => ['binary', 'bits', 'boolean'].includes(type.kind);

/** The checks that each row passes or fails by itself. */
export class RowChecks {
  constructor(
    private readonly dump: Dump,
    private readonly statements: StatementChecks,
    private readonly reporter: RowReporter,
  ) {}

  check(batch: RowBatch): void {
    const { table } = batch.table;
    for (const { code, row, message } of batch.problems) {
      // What only a server can work out is sound SQL.
      if (code === 'EXPRESSION') continue;
      // The rows are read against the first definition.
      const isUnsure = code === 'COLUMN_COUNT' && this.statements.redefined.has(table);
      this.reporter.add(code, isUnsure ? 'warning' : 'error', row, () => message);
    }
    if (!isValidText(batch.piece.bytes, batch.piece.statement.session.encoding)) this.checkEncoding(batch);
    const mayFillIn = this.statements.triggered.has(table) || batch.piece.statement.head?.conflict !== undefined;
    const required = batch.columns.map(
      (column) => !column.nullable && !column.identity && !column.generated && !mayFillIn,
    );
    for (let row = 0; row < batch.rowCount; row++) {
      if (!batch.isRead(row)) continue;
      for (let column = 0; column < batch.width; column++) {
        const kind = batch.kind(row, column);
        if (kind === Kind.Expression) this.checkExpression(batch, row, column);
        else if (kind === Kind.Null && required[column]) this.reportNull(batch, row, column);
      }
    }
  }

  private checkEncoding(batch: RowBatch): void {
    const { bytes, statement } = batch.piece;
    const { encoding } = statement.session;
    for (let row = 0; row < batch.rowCount; row++) {
      if (!batch.isRead(row)) continue;
      const column = batch.columns.find((each, index) => {
        const start = batch.literalStart(row, index);
        if (start < 0 || mayHoldBytes(each) || batch.kind(row, index) === Kind.Binary) return false;
        return !isValidText(bytes.subarray(start, batch.literalEnd(row, index)), encoding);
      });
      if (!column) continue;
      const advice = encoding === undefined ? '; the dump declares no encoding, so name it with --encoding' : '';
      const message = `the value of ${column.name} is not valid ${encoding ?? 'utf-8'}${advice}`;
      this.reporter.add('ENCODING', 'warning', row, () => message);
    }
  }

  private checkExpression(batch: RowBatch, row: number, column: number): void {
    // A call, such as TO_DATE(…), is by far the most common, and needs no tokens.
    const first = batch.memory[batch.start(row, column)]! | 0x20;
    if (first >= 0x61 && first <= 0x7a && first !== 0x6e) return;
    if (!runsTogether(new Cursor(batch.bytes(row, column), this.dump.dialect.syntax, batch.piece.statement.session)))
      return;
    this.reporter.add('SYNTAX', 'error', row, () => {
      return `the value of ${batch.columns[column]!.name} is not an expression: ${preview(batch.text(row, column))}`;
    });
  }

  private reportNull(batch: RowBatch, row: number, column: number): void {
    // Outside its strict mode, MySQL fills in a column that is left out.
    if (batch.literalStart(row, column) < 0) return;
    this.reporter.add(
      'NOT_NULL',
      'warning',
      row,
      () => `${batch.columns[column]!.name} is NULL, but is declared NOT NULL`,
    );
  }
}
