import type { Statement } from '../../../scan/statement.js';
import type { TableSchema } from '../../../schema/model.js';
import { lastPart } from '../../../sql/names.js';
import { saysUnparsed, stringsIn } from '../../../syntax/inspect.js';
import { SqlParser } from '../../../syntax/parse.js';
import { addsRows, filledTablesIn } from '../../../syntax/row-changes.js';
import type { TreeNode } from '../../../syntax/tree/index.js';
import { nodesOfKind } from '../../../syntax/walk.js';
import { refusal } from '../refusal.js';
import type { Redaction } from '../run.js';
import { clausesOf } from './clauses.js';
import { Inspection, RELOAD } from './inspection.js';
import { StatementScope, TablesByName } from './scope.js';
import { Splicer } from './splicer.js';

/**
 * Redacts the SQL around rows: upsert clauses, UPDATE, DELETE, subqueries and the text of blocks. A constant that
 * is given to a redacted column, or compared with it, is replaced. Whatever else might hold a value is refused.
 */
export class StatementRedactor {
  readonly tables: TablesByName;
  private readonly splicer = new Splicer();

  constructor(private readonly run: Redaction) {
    this.tables = new TablesByName(run);
  }

  /** Returns the redacted SQL, which is valid until the next call, or `code` itself if nothing needs replacing. */
  redact(code: Buffer, statement: Statement, part: 'statement' | 'tail' | 'field'): Buffer {
    const tree = this.parse(code, statement, part);
    if (statement.role !== 'change' && statement.role !== 'rows') this.checkDynamicSql(tree, statement);
    const tables = this.tables.in(tree, statement.table);
    if (!tables.some((table) => this.tables.isGuarded(table))) return code;
    this.checkInserts(tree, statement, tables);
    const inspection = new Inspection(this.run, statement, new StatementScope(this.run, tables, tree));
    const clauses = clausesOf(tree);
    const edits = clauses.flatMap((clause) => inspection.editsOf(clause));
    inspection.checkPassedOn(tree, clauses, statement.table && this.run.schema.views.get(statement.table));
    if (edits.length === 0) return code;
    this.splicer.begin(code);
    for (const { start, end, bytes } of edits.sort((a, b) => a.start - b.start))
      this.splicer.replace(start, end, bytes);
    return this.splicer.finish();
  }

  private parse(code: Buffer, { session, role }: Statement, part: 'statement' | 'tail' | 'field'): TreeNode {
    const parser = new SqlParser(code, this.run.dump.dialect, session);
    if (part === 'field') return parser.asExpression();
    if (role === 'block') return parser.asBlock();
    const tree = part === 'tail' ? parser.asInsertTail() : parser.asStatement();
    // What is not understood as a whole may still have parts that are.
    return tree.kind === 'unparsed' ? new SqlParser(code, this.run.dump.dialect, session).asBlock() : tree;
  }

  /** Plain rows never get here, so these come from a query, a file or a form that only a server reads. */
  private checkInserts(tree: TreeNode, { type, role, table, line, session }: Statement, tables: TableSchema[]): void {
    const fillsOwn = table && role === 'change' && addsRows(type);
    const named = filledTablesIn(tree).filter(
      (name) => !fillsOwn || this.run.dump.registry.find(name, session) !== table,
    );
    const filled = [
      ...(fillsOwn ? [this.run.schema.of(table)] : []),
      ...named.flatMap((name) => this.tables.named(lastPart(name).text)),
    ];
    // Rows that go into a query end up in the tables under it.
    const isCommonTable = nodesOfKind(tree, 'common table').some(
      ({ name }) => name.text.toLowerCase() === table?.stored.toLowerCase(),
    );
    const fillsQuery = saysUnparsed(tree, 'INSERT INTO (') || (fillsOwn && (isCommonTable || table.isView));
    const guarded = (fillsQuery ? tables : filled).find((each) => this.tables.isGuarded(each));
    if (guarded) {
      const problem = `this ${type} puts rows into ${guarded.name} that only a server can work out`;
      throw refusal(problem, RELOAD, { line, table: guarded.name });
    }
  }

  /**
   * Checks SQL inside a string, as in DO and EXECUTE. The body of a routine that such SQL creates is code, not data.
   */
  private checkDynamicSql(tree: TreeNode, { type, line }: Statement): void {
    for (const text of stringsIn(tree)) {
      if (/^\s*(CREATE|ALTER)\b/i.test(text) || !/\b(INSERT|MERGE|UPDATE|DELETE)\b(?<!\bON\s+\w+)/i.test(text))
        continue;
      const words = text.split(/[^\p{L}\d_$]+/u);
      const table = words.flatMap((word) => this.tables.named(word)).find((each) => this.tables.isGuarded(each));
      if (table)
        throw refusal(`this ${type} changes ${table.name} with SQL inside a string`, RELOAD, {
          line,
          table: table.name,
        });
    }
  }
}
