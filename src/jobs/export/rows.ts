import type { PooledFile } from '../../output/pool.js';
import type { RowBatch, RowProblem } from '../../rows/batch.js';
import { type RowJob, RowPipeline } from '../../rows/pipeline.js';
import type { RowPlan } from '../../rows/plan.js';
import { RowReader, tailProblem } from '../../rows/reader.js';
import { Kind } from '../../rows/value.js';
import type { Dump } from '../../scan/dump.js';
import type { Piece } from '../../scan/statement.js';
import type { Table } from '../../scan/tables.js';
import type { TableSchema } from '../../schema/model.js';
import { SchemaReader } from '../../schema/reader.js';
import type { Notes } from '../../translate/notes.js';
import type { SourceDump } from '../../translate/translation.js';
import { type ColumnTarget, ValueFitter } from '../../translate/values.js';
import { type ExportFormat, startsFormula } from './format.js';
import { TableFiles } from './table-files.js';

export interface RowExportContext {
  dump: Dump;
  format: ExportFormat;
  notes: Notes;
  includes(table: Table): boolean;
  /** This callback sees every piece. */
  onPiece(piece: Piece): void;
  newFile(): PooledFile;
  reject(table: Table, problem: Omit<RowProblem, 'row'>): void;
  /** Rows are read for their types, and not written. */
  schemaOnly?: boolean;
  binaryAsText?: boolean;
  shardRows?: number;
  workers?: number;
}

const QUOTE = Buffer.from("'");

/** An export makes one pass, which reads the schema, and writes each table's rows as they come. */
export class RowExport {
  readonly files = new Map<TableSchema, TableFiles>();
  /** For each table with upserts, whether the first or the last row of a key stays. */
  readonly upserts = new Map<Table, { keeps: 'first' | 'last'; line: number }>();
  private readonly schemaReader: SchemaReader;
  private readonly reader: RowReader;
  private readonly jobs = new WeakMap<RowPlan, RowJob>();
  private readonly fitter: ValueFitter;

  constructor(private readonly context: RowExportContext) {
    this.schemaReader = new SchemaReader(context.dump);
    this.reader = new RowReader(context.dump, this.schemaReader.schema);
    this.fitter = new ValueFitter(context.format.holds, context.notes);
  }

  async run(): Promise<SourceDump> {
    const { dump, workers } = this.context;
    const pipeline = new RowPipeline(this.reader, workers);
    try {
      for await (const piece of dump.pieces()) this.take(piece, pipeline);
      pipeline.drain();
    } finally {
      pipeline.close();
    }
    const { profiles, counters } = this.reader;
    return { dialect: dump.dialect, registry: dump.registry, schema: this.schemaReader.finish(), profiles, counters };
  }

  filesOf(table: TableSchema): TableFiles {
    const { format, newFile, shardRows } = this.context;
    const files = this.files.get(table) ?? new TableFiles(table, format, newFile, shardRows);
    this.files.set(table, files);
    return files;
  }

  private take(piece: Piece, pipeline: RowPipeline): void {
    const { table, head, role, line } = piece.statement;
    if (piece.part === 'text' && role !== 'separator') pipeline.drain();
    this.schemaReader.take(piece);
    if (this.context.binaryAsText && role === 'schema' && table) this.readBinaryAsText(table);
    this.context.onPiece(piece);
    if (piece.part === 'text' || !table || !this.context.includes(table)) return;
    if (piece.part === 'rows') {
      const plan = this.reader.planOf(piece);
      const job = this.jobs.get(plan) ?? this.createJob(plan);
      this.jobs.set(plan, job);
      pipeline.take(piece, plan, job);
    } else if (piece.part === 'tail') {
      const problem = tailProblem(piece);
      if (problem) pipeline.drain();
      if (problem) this.context.reject(table, problem);
      const conflict =
        head?.conflict ?? (piece.clause === 'ignore' || piece.clause === 'upsert' ? piece.clause : undefined);
      if (conflict && !this.upserts.has(table))
        this.upserts.set(table, { keeps: conflict === 'ignore' ? 'first' : 'last', line });
    }
  }

  /** Blobs, which have no length, stay what they are. */
  private readBinaryAsText(table: Table): void {
    for (const column of this.schemaReader.schema.byTable.get(table)?.allColumns ?? []) {
      if (column.type.kind === 'binary' && column.type.length)
        column.type = { ...column.type, kind: 'text', fixed: false };
    }
  }

  private createJob(plan: RowPlan): RowJob {
    const { dump, format, schemaOnly, reject } = this.context;
    const report = (batch: RowBatch): void => {
      for (const problem of batch.problems) reject(plan.table.table, problem);
    };
    if (schemaOnly) return { handle: report };

    const { looseTypes = false } = dump.dialect.values;
    // A generated column is there only if the dump has its values.
    const written = plan.columns.flatMap((column, source) => {
      return column.until === undefined && (!column.generated || plan.slots.includes(source))
        ? [{ source, column }]
        : [];
    });
    const columns = written.map(({ column }) => column);
    const writer = format.writer(written, looseTypes);
    const files = this.filesOf(plan.table);
    const targets: (ColumnTarget | undefined)[] = [];
    for (const { source, column } of written) {
      // A column that holds what it is given ends up as text, so nothing in it needs changing.
      targets[source] = {
        typeSql: column.type.kind,
        family: looseTypes ? 'text' : undefined,
        needsValue: plan.table.primaryKey?.includes(column),
      };
    }
    return {
      writer,
      needsEveryBatch: format.isSpreadsheet,
      accept: (output, rowEnds) => files.write(columns, output, rowEnds, false),
      handle: (batch) => {
        report(batch);
        this.fitter.fit(batch, targets);
        // A key that is declared only later must learn that it holds NULL.
        for (const { row, column } of batch.valueFaults)
          this.reader.profiles.of(plan.columns[column]!).note(batch.kind(row, column));
        if (format.isSpreadsheet) this.disarmFormulas(batch);
        const output = writer.write(batch, this.fitter.withoutNul(batch, targets));
        files.write(columns, output, batch.kernel.rowEnds(), batch.problems.length > 0);
      },
    };
  }

  private disarmFormulas(batch: RowBatch): void {
    for (let row = 0; row < batch.rowCount; row++) {
      for (let index = 0; index < batch.width && batch.isRead(row); index++) {
        const start = batch.start(row, index);
        if (
          batch.kind(row, index) !== Kind.Text ||
          start === batch.end(row, index) ||
          !startsFormula(batch.memory[start]!)
        )
          continue;
        batch.set(row, index, { kind: Kind.Text, bytes: Buffer.concat([QUOTE, batch.bytes(row, index)]) });
        this.fitter.note(
          'formula',
          batch,
          row,
          index,
          { typeSql: 'text' },
          () => "text that looks like a formula got a ' in front",
        );
      }
    }
  }
}
