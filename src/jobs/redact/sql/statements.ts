import { coerce } from '../../../rows/coerce.js';
import { Evaluator } from '../../../rows/evaluate.js';
import { Kind, type Value } from '../../../rows/value.js';
import type { Statement } from '../../../scan/statement.js';
import type { QualifiedName } from '../../../sql/names.js';
import { lastPart } from '../../../sql/names.js';
import type { DumpError } from '../../../support/errors.js';
import { literalsIn, stringsIn, valueNamesIn, valueNamesOf } from '../../../syntax/inspect.js';
import { SqlParser } from '../../../syntax/parse.js';
import { addsRows, filledTablesIn } from '../../../syntax/row-changes.js';
import type { Expression, TreeNode } from '../../../syntax/tree/index.js';
import { refusal } from '../refusal.js';
import type { Redaction } from '../run.js';
import type { Replacer } from '../values/replacer.js';
import { type Clause, clausesOf, comparisonIn } from './clauses.js';
import { LiteralWriter } from './literal.js';
import type { RedactedName } from './scope.js';
import { StatementScope, TablesByName } from './scope.js';
import { Splicer } from './splicer.js';

const RELOAD = 'Load the dump into a database and dump it again, which leaves plain rows; or remove the statement.';

interface Edit {
  start: number;
  end: number;
  bytes: Buffer;
}

/** Inspects one stretch of SQL that names a table with rules. */
class Inspection {
  constructor(
    private readonly run: Redaction,
    private readonly statement: Statement,

    private readonly scope: StatementScope,
  ) {}

  /** Returns the replacements that make a clause safe. Throws if none would. */
  editsOf(clause: Clause): Edit[] {
    const references = clause.nodes.flatMap(valueNamesOf).flatMap((name) => this.scope.referenceOf(name) ?? []);
    const [first] = references;
    if (!first) return [];
    const comparison = clause.hasSubquery ? undefined : comparisonIn(clause);
    const subject = comparison && this.scope.referenceOf(comparison.column);
    const edits = subject?.replacer && this.replaceOperands(comparison!.operands, subject.replacer);
    if (!edits && (clause.hasSubquery || clause.nodes.some((node) => this.mayHoldValue(node)))) throw this.leak(first);
    if (clause.role === 'condition') this.checkCondition(clause, references);
    for (const target of edits ? [] : clause.targets.flatMap(valueNamesOf))
      this.checkSources(clause.value, this.scope.referenceOf(target));
    return edits ?? [];
  }

  private refuse(problem: string): DumpError {
    const { type, line, table } = this.statement;
    return refusal(`this ${type} ${problem}`, RELOAD, { line, table: table?.name });
  }

  private leak({ name }: RedactedName): DumpError {
    return this.refuse(`may hold a value of ${name} in a form that cannot be replaced`);
  }

  private replaceOperands(operands: Expression[], replacer: Replacer): Edit[] | undefined {
    const edits: Edit[] = [];
    for (const operand of operands) {
      const value = this.constantOf(operand, replacer);
      if (!value) return undefined;
      if (value.kind === Kind.Null || value.kind === Kind.Default) continue;
      if (replacer.target.method.strategy === 'shuffle') return undefined;
      const bytes = new LiteralWriter(this.run.dump.dialect, this.statement).write(replacer.replace(value), replacer);
      edits.push({ ...operand.span!, bytes });
    }
    return edits;
  }

  private constantOf(operand: Expression, { target }: Replacer): Value | undefined {
    const { session } = this.statement;
    const { dialect } = this.run.dump;
    const { type } = target.column;
    if (valueNamesIn(operand).some((name) => this.scope.isColumn(name))) return undefined;
    const environment = { dialect, session, nextValue: () => undefined, notice: () => undefined };
    const value = new Evaluator(environment, type.kind === 'binary').of(operand);
    return value && (value.kind === Kind.Default ? value : coerce(value, type, dialect.values, session));
  }

  /**
   * Tells whether a node has a literal other than 0, 1 or `''`, or a name that is no column and so may be a variable.
   */
  private mayHoldValue(node: TreeNode): boolean {
    if (node.kind === 'variable' || literalsIn(node).some(({ text }) => !/^[01]?$/.test(text))) return true;
    return valueNamesOf(node).some((name) => !this.scope.isColumn(name));
  }

  /** A test must pick the same rows as before, or a row that the dump deletes would be back in the copy. */
  private checkCondition(clause: Clause, references: RedactedName[]): void {
    const { value } = clause;
    const testsNull = value.kind === 'is' && value.state === 'NULL' && value.operand.kind === 'name';
    const testsEquality =
      comparisonIn(clause) !== undefined || (value.kind === 'operation' && value.operator.endsWith('DISTINCT FROM'));
    for (const { name, replacer } of references) {
      const strategy = replacer?.target.method.strategy;
      const keepsEquality = replacer && this.run.uniqueness.keepsApart(replacer);
      if (testsNull ? strategy !== 'null' : testsEquality && keepsEquality) continue;
      throw this.refuse(`picks rows by ${name}, and would pick others once that is redacted`);
    }
  }

  /** A redacted column must not be filled from one that keeps its values. */
  private checkSources(value: Expression, subject: RedactedName | undefined): void {
    const isOpen = (name: QualifiedName): boolean => this.scope.isColumn(name) && !this.scope.referenceOf(name);
    if (subject && (!subject.replacer || valueNamesIn(value).some(isOpen)))
      throw this.refuse(`fills ${subject.name} from a column that is not redacted`);
  }
}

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
    this.checkInserts(tree, statement);
    const inspection = new Inspection(this.run, statement, new StatementScope(this.run, tables));
    const edits = clausesOf(tree).flatMap((clause) => inspection.editsOf(clause));
    if (edits.length === 0) return code;
    this.splicer.begin(code);
    for (const { start, end, bytes } of edits.sort((a, b) => a.start - b.start))
      this.splicer.replace(start, end, bytes);
    return this.splicer.finish();
  }

  private parse(code: Buffer, { session, role }: Statement, part: 'statement' | 'tail' | 'field'): TreeNode {
    const parser = new SqlParser(code, this.run.dump.dialect, session);
    if (part !== 'statement') return part === 'tail' ? parser.asInsertTail() : parser.asExpression();
    const tree = role === 'block' ? undefined : parser.asStatement();
    // A statement that is not understood as a whole may still hold some that are.
    return tree && tree.kind !== 'unparsed' ? tree : new SqlParser(code, this.run.dump.dialect, session).asBlock();
  }

  /** Plain rows never get here, so any inserted rows come from a query, a file or a form that only a server reads. */
  private checkInserts(tree: TreeNode, { type, role, table, line }: Statement): void {
    const fillsOwn = table && role === 'change' && addsRows(type);
    const filled = fillsOwn
      ? [this.run.schema.of(table)]
      : filledTablesIn(tree).flatMap((name) => this.tables.named(lastPart(name).text));
    const guarded = filled.find((each) => this.tables.isGuarded(each));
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
