import { History } from '../../keys/history.js';
import type { KeyStore } from '../../keys/store.js';
import type { RowBatch } from '../../rows/batch.js';
import { RowReader } from '../../rows/reader.js';
import { Survey } from '../../rows/survey.js';
import type { Dump } from '../../scan/dump.js';
import { Selection, type SelectionOptions } from '../../scan/selection.js';
import { TableGraph } from '../../schema/graph.js';
import type { Schema, TableSchema } from '../../schema/model.js';
import { unappliedWarning } from '../../schema/reader.js';
import { nameText } from '../../sql/names.js';
import { formatCount } from '../../support/format.js';
import { KeyConstraints } from './constraints.js';
import { Findings } from './findings.js';
import { KeyChecks, type KeyContext } from './keys.js';
import { RowChecks, RowReporter } from './rows.js';
import { StatementChecks } from './statements.js';

interface ValidatorOptions extends SelectionOptions {
  checkKeys?: boolean;
  maxRowsPerTable?: number;
}

/** A restore goes through the client, so a routine that it would cut is cut here too. */
const AS_THE_CLIENT_CUTS = { allowCut: true, wholeRoutines: false };
const KEY_CHECKS = ['pk_duplicates', 'fk_integrity'] as const;

/** The passes of one validation, and the findings that they add to. */
export class Validator {
  readonly selection: Selection;
  readonly findings: Findings;
  private readonly statements: StatementChecks;
  private readonly history: History;
  private readonly reporter: RowReporter;

  constructor(
    private readonly dump: Dump,
    private readonly store: KeyStore,
    private readonly options: ValidatorOptions,
  ) {
    this.selection = new Selection(options);
    this.findings = new Findings((table) => this.selection.includes(table));
    this.statements = new StatementChecks(dump, this.findings);
    this.history = new History(dump, store);
    this.reporter = new RowReporter(this.findings);
  }

  /** The first pass checks the statements, and reads the schema. */
  async checkStatements(): Promise<Schema> {
    const { dump, findings } = this;
    const { schema } = await new Survey(dump).run([this.history, this.statements], AS_THE_CLIENT_CUTS);
    if (!dump.damage) this.selection.check(dump.registry.tables);

    const warnings = dump.warnings.list().filter((warning) => !dump.doubts.includes(warning));
    for (const message of [...warnings, unappliedWarning(schema)]) {
      if (message) findings.add('NOTE', 'info', undefined, () => ({ message }));
    }
    return schema;
  }

  /** The second pass checks the rows and their keys. A third finds the rows whose parents never came. */
  async checkRows(schema: Schema): Promise<void> {
    if (schema.tables.some((table) => table.hasRows)) await this.readRows(schema);
    // Without rows there is nothing to read, but the result still says which checks were skipped.
    else this.constraintsOf(new TableGraph(schema));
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
}
