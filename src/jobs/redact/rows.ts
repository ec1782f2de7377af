import type { RowBatch } from '../../rows/batch.js';
import type { RowPlan } from '../../rows/plan.js';
import type { RowReader } from '../../rows/reader.js';
import { Kind } from '../../rows/value.js';
import type { RowsPiece } from '../../scan/statement.js';
import type { TableSchema } from '../../schema/model.js';
import { formatCount } from '../../support/format.js';
import { literalOf, poolNameOf, readPoolEntry, requireReadable, rowReaderOf } from './fields.js';
import { refusal } from './refusal.js';
import type { Redaction } from './run.js';
import { LiteralWriter } from './sql/literal.js';
import { Splicer } from './sql/splicer.js';
import type { StatementRedactor } from './sql/statements.js';
import type { Variables } from './sql/variables.js';
import { isMapping, nameOf } from './targets.js';
import { HASH_LENGTH } from './values/hash.js';
import type { Replacer } from './values/replacer.js';

const UUID_LENGTH = 36;

/** Replaces one field that is not NULL. */
type FieldRedactor = (batch: RowBatch, row: number) => void;

export interface RedactionCounts {
  /** The number of rows in which a value was replaced. */
  rows: number;
  values: number;
}

/** Replaces literals where they stand, so that every other byte of a piece stays. */
export class RowRedactor {
  readonly countsByTable = new Map<TableSchema, RedactionCounts>();
  private readonly reader: RowReader;
  private readonly splicer = new Splicer();
  /** The redactors of each plan, in the order in which a row gives its values. */
  private readonly redactors = new WeakMap<RowPlan, (FieldRedactor | undefined)[]>();

  constructor(
    private readonly run: Redaction,
    private readonly statements: StatementRedactor,
    private readonly variables: Variables,
  ) {
    this.reader = rowReaderOf(run);
  }

  /** Returns the redacted bytes, which are valid until the next call. */
  redact(piece: RowsPiece): Buffer {
    const { statement } = piece;
    const table = this.run.schema.of(statement.table!);
    const hasRules = this.run.targets.in(table).length > 0;
    // Other tables are read only for the subqueries and variables in their rows, which COPY cannot have.
    if (!hasRules && statement.head?.copy) return piece.bytes;
    const batch = this.reader.read(piece);
    if (hasRules) requireReadable(batch);
    const redactors = this.redactors.get(batch.plan) ?? this.prepare(batch);
    const counts = this.countsByTable.get(table) ?? { rows: 0, values: 0 };
    this.countsByTable.set(table, counts);
    this.splicer.begin(piece.bytes);
    for (let row = 0; row < batch.rowCount; row++) {
      if (!batch.isRead(row)) continue;
      const check = this.run.uniqueness.watch(batch, row);
      const count = this.redactRow(batch, row, redactors);
      check?.();
      counts.values += count;
      if (count > 0) counts.rows++;
    }
    return this.splicer.finish();
  }

  private redactRow(batch: RowBatch, row: number, redactors: (FieldRedactor | undefined)[]): number {
    const { slots } = batch.plan;
    const hasVariables = batch.piece.statement.assignments !== undefined;
    let count = 0;
    for (let index = 0; index < slots.length; index++) {
      const place = slots[index]!;
      const redactor = redactors[index];
      const kind = batch.kind(row, place);
      if ((kind === Kind.Expression || hasVariables) && !this.inspect(batch, row, place)) continue;
      if (!redactor || kind === Kind.Null) continue;
      redactor(batch, row);
      count++;
    }
    return count;
  }

  /** Looks into a field that is SQL rather than a plain value. Returns false if it is a NULL after all. */
  private inspect(batch: RowBatch, row: number, place: number): boolean {
    const { statement } = batch.piece;
    const target = this.run.targets.of(batch.columns[place]!);
    const literal = literalOf(batch, row, place);
    const text = literal.toString('latin1');
    if (target || statement.assignments) this.variables.see(literal, statement, target && nameOf(target));
    if (!target && /\(\s*select\b/i.test(text)) {
      const redacted = this.statements.redact(
        literal,
        { ...statement, table: undefined, line: batch.lineOf(row) },
        'field',
      );
      this.put(batch, row, place, redacted);
    }
    return !/^null$/i.test(text);
  }

  private put(batch: RowBatch, row: number, place: number, literal: Buffer): void {
    this.splicer.replace(batch.literalStart(row, place), batch.literalEnd(row, place), literal);
  }

  private prepare(batch: RowBatch): (FieldRedactor | undefined)[] {
    const { plan, piece } = batch;
    const writer = new LiteralWriter(this.run.dump.dialect, piece.statement);
    const replacers = plan.columns.map((column) => this.run.replacers.byColumn.get(column));
    for (const [place, replacer] of replacers.entries()) {
      if (replacer && !plan.slots.includes(place)) this.checkOmitted(replacer, piece);
    }
    const redactors = plan.slots.map((place) => replacers[place] && this.redactorOf(replacers[place], place, writer));
    this.redactors.set(plan, redactors);
    return redactors;
  }

  /** A default stands in the definition for all to see. It matters only where other rows refer to it. */
  private checkOmitted({ target }: Replacer, { statement: { line } }: RowsPiece): void {
    const { column, method, table, isDerived } = target;
    if (isDerived || (!column.default && !column.identity)) return;
    const problem = `rows leave out ${nameOf(target)}, so a server fills it in and no rule can change it`;
    if (isMapping(method) && this.run.targets.isInForeignKey(column)) {
      const hint = 'That would break its foreign key. Give the column the strategy skip, or dump it with its values.';
      throw refusal(problem, hint, { line, table: table.name });
    }
    this.run.dump.warnings.once(`line ${formatCount(line)}: ${problem}`, problem);
  }

  private redactorOf(replacer: Replacer, place: number, writer: LiteralWriter): FieldRedactor {
    const { method, column, table } = replacer.target;
    const isWatched = this.run.uniqueness.isWatched(column, table);
    const { constant } = replacer;
    if (constant) {
      const literal = writer.write(constant, replacer);
      return (batch, row) => {
        this.put(batch, row, place, literal);
        if (isWatched) batch.set(row, place, constant);
      };
    }
    if (method.strategy === 'shuffle') {
      const pool = poolNameOf(replacer, writer);
      return (batch, row) => {
        const entry = readPoolEntry(this.run.pools.draw(pool));
        this.put(batch, row, place, entry.literal);
        if (isWatched) batch.set(row, place, entry);
      };
    }
    const general: FieldRedactor = (batch, row) => {
      const value = replacer.replace(batch.value(row, place));
      this.put(batch, row, place, writer.write(value, replacer));
      if (isWatched) batch.set(row, place, value);
    };
    return replacer.isBareHash && !isWatched ? this.bareHasher(place, writer, general) : general;
  }

  /** Hashes from the batch's memory straight into the output. Hex digits need no escaping. */
  private bareHasher(place: number, { notation }: LiteralWriter, general: FieldRedactor): FieldRedactor {
    const { splicer } = this;
    const { secret } = this.run.replacers;
    const quotes = notation.quotesOnDemand ? ['', ''] : notation.text;
    const [opener, closer] = quotes.map((quote) => Buffer.from(quote)) as [Buffer, Buffer];
    const length = opener.length + HASH_LENGTH + closer.length;
    return (batch, row) => {
      const start = batch.start(row, place);
      const end = batch.end(row, place);
      const mayBeUuid = end - start === UUID_LENGTH && batch.memory[start + 8] === 0x2d;
      if (start === end || mayBeUuid || batch.kind(row, place) !== Kind.Text) return general(batch, row);
      const at = splicer.open(batch.literalStart(row, place), batch.literalEnd(row, place), length);
      splicer.fill(at, opener);
      secret.writeHex(batch.memory, start, end, splicer.bytes, at + opener.length);
      splicer.fill(at + length - closer.length, closer);
    };
  }
}
