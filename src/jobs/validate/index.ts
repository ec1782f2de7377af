import { History } from '../../keys/history.js';
import { type KeyOptions, KeyStore } from '../../keys/store.js';
import type { RowBatch } from '../../rows/batch.js';
import { RowReader } from '../../rows/reader.js';
import { Survey } from '../../rows/survey.js';
import { Dump, type ReadOptions } from '../../scan/dump.js';
import { Selection, type SelectionOptions } from '../../scan/selection.js';
import { TableGraph } from '../../schema/graph.js';
import type { Schema, TableSchema } from '../../schema/model.js';
import { unappliedWarning } from '../../schema/reader.js';
import { nameText } from '../../sql/names.js';
import { formatCount } from '../../support/format.js';
import { KeyConstraints } from './constraints.js';
import { type CappedFindings, type CheckName, type CheckStatus, Findings, type ValidationIssue } from './findings.js';
import { KeyChecks, type KeyContext } from './keys.js';
import { RowChecks, RowReporter } from './rows.js';
import { StatementChecks } from './statements.js';

export interface ValidateOptions extends ReadOptions, SelectionOptions, KeyOptions {
  /** Warnings fail the dump too. */
  strict?: boolean;
  /** `false` leaves out duplicate keys and missing parents. */
  checkKeys?: boolean;
  /** Checks the keys of only the first rows of each table. Default, and 0: all rows. */
  maxRowsPerTable?: number;
}

export interface ValidateResult {
  input_file: string;
  dialect: string;
  dialect_confidence: string;
  /** Whether there is no error, and under `strict` no warning. */
  passed: boolean;
  issues: ValidationIssue[];
  /** The kinds of issue of which `issues` lists only the first few. */
  capped: CappedFindings[];
  /** The totals, which count every finding, listed or not. */
  summary: { errors: number; warnings: number; info: number; tables_scanned: number; statements_scanned: number };
  checks: Record<CheckName, CheckStatus>;
}

/** A restore goes through the client, so a routine that it would cut is cut here too. */
const AS_THE_CLIENT_CUTS = { allowCut: true, wholeRoutines: false };
const KEY_CHECKS = ['pk_duplicates', 'fk_integrity'] as const;

class Validation {
  private readonly selection: Selection;
  private readonly findings: Findings;
  private readonly statements: StatementChecks;
  private readonly history: History;
  private readonly reporter: RowReporter;

  constructor(
    private readonly dump: Dump,
    private readonly store: KeyStore,
    private readonly options: ValidateOptions,
  ) {
    this.selection = new Selection(options);
    this.findings = new Findings((table) => this.selection.includes(table));
    this.statements = new StatementChecks(dump, this.findings);
    this.history = new History(dump, store);
    this.reporter = new RowReporter(this.findings);
  }

  async run(): Promise<ValidateResult> {
    const { dump, findings } = this;
    const schema = await this.readStatements();
    const warnings = dump.warnings.list().filter((warning) => !dump.doubts.includes(warning));
    for (const message of [...warnings, unappliedWarning(schema)]) {
      if (message) findings.add('NOTE', 'info', undefined, () => ({ message }));
    }
    if (schema.tables.some((table) => table.hasRows)) await this.readRows(schema);
    else this.constraintsOf(new TableGraph(schema));
    return this.result();
  }

  private async readStatements(): Promise<Schema> {
    const { dump } = this;
    const { schema } = await new Survey(dump).run([this.history, this.statements], AS_THE_CLIENT_CUTS);
    if (!dump.damage) this.selection.check(dump.registry.tables);
    return schema;
  }

  private async readRows(schema: Schema): Promise<void> {
    const { history, findings, reporter } = this;
    const graph = new TableGraph(schema);
    const limit = this.options.maxRowsPerTable || Number.POSITIVE_INFINITY;
    const context = { constraints: this.constraintsOf(graph), graph, history, findings, reporter, limit };
    const rows = new RowChecks(this.dump, this.statements, reporter);
    const keys = new KeyChecks(context);
    await this.pass(schema, context, keys, (batch) => rows.check(batch));
    const open = keys.unresolved();
    if (open.size > 0) await this.pass(schema, context, new KeyChecks(context, open));

    for (const [table, count] of this.options.checkKeys === false ? [] : keys.rowCounts) {
      const share = `the first ${formatCount(limit)} of its ${formatCount(count)} rows`;
      if (count <= limit || !this.selection.includes(table.table)) continue;
      this.notChecked(table, `the keys of ${table.name} are checked only in ${share}`);
      for (const check of KEY_CHECKS) findings.skip(check, 'a table has more rows than the limit');
    }
  }

  private async pass(schema: Schema, { constraints }: KeyContext, keys: KeyChecks, also?: (batch: RowBatch) => void) {
    const rows = new RowReader(this.dump, schema, { wants: constraints.wants });
    const conflicts = this.history.conflicts();
    for await (const piece of this.dump.pieces(AS_THE_CLIENT_CUTS)) {
      if (piece.part !== 'rows') continue;
      const batch = rows.read(piece);
      this.reporter.enter(batch);
      also?.(batch);
      keys.check(batch, conflicts(piece));
    }
  }

  private constraintsOf(graph: TableGraph): KeyConstraints {
    const { dump, findings, selection } = this;
    const constraints = new KeyConstraints(dump.dialect, graph, this.store);
    if (this.options.checkKeys === false || !this.statements.hasDefinitions) {
      const reason = this.options.checkKeys === false ? '--no-fk-checks' : 'the dump defines no tables';
      for (const check of KEY_CHECKS) findings.skip(check, reason);
      return constraints;
    }
    for (const table of graph.tables) {
      if (graph.holdersOf(table).some((holder) => selection.includes(holder.table))) constraints.addUniqueKeys(table);
    }
    for (const relation of graph.relations) {
      const { child, parent } = relation;
      if (!child.hasRows || !selection.includes(child.table)) continue;
      // A cut would turn every child of the lost rows into a finding.
      const isCutOff = graph.holdersOf(parent).some(({ table }) => this.statements.mayBeCutOff(table));
      if (isCutOff) findings.skip('fk_integrity', 'the dump is cut short');
      else constraints.addReference(relation);
    }
    for (const { child, key } of graph.dangling.filter(({ child }) => child.hasRows)) {
      this.notChecked(
        child,
        `${child.name} refers to a key of ${nameText(key.parentName)} that the dump does not define`,
      );
    }
    return constraints;
  }

  private notChecked({ table, line }: TableSchema, message: string): void {
    this.findings.add('NOT_CHECKED', 'info', table, () => ({ message, line }));
  }

  private result(): ValidateResult {
    const { dump, findings } = this;
    const { error: errors, warning: warnings, info } = findings.totals;
    const tables = dump.registry.tables.filter((table) => this.selection.includes(table));
    return {
      input_file: dump.path ?? '-',
      dialect: dump.dialect.name,
      dialect_confidence: dump.confidence,
      passed: errors === 0 && !(this.options.strict && warnings > 0),
      issues: findings.issues(),
      capped: findings.capped(),
      summary: { errors, warnings, info, tables_scanned: tables.length, statements_scanned: dump.statementCount },
      checks: {
        syntax: findings.status('syntax'),
        encoding: findings.status('encoding'),
        ddl_dml_consistency: findings.status('ddl_dml_consistency'),
        pk_duplicates: findings.status('pk_duplicates'),
        fk_integrity: findings.status('fk_integrity'),
      },
    };
  }
}

/** Checks that a dump is whole, and that its rows keep its own keys. */
export async function validate(options: ValidateOptions): Promise<ValidateResult> {
  return Dump.use(options, { rereadable: true }, (dump) =>
    KeyStore.use(options, (store) => new Validation(dump, store, options).run()),
  );
}
