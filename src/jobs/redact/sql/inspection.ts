import { coerce } from '../../../rows/coerce.js';
import { Evaluator } from '../../../rows/evaluate.js';
import type { Value } from '../../../rows/value.js';
import { Kind } from '../../../rows/value.js';
import type { Statement } from '../../../scan/statement.js';
import type { View } from '../../../schema/model.js';
import type { QualifiedName } from '../../../sql/names.js';
import type { DumpError } from '../../../support/errors.js';
import { literalsIn, valueNamesIn, valueNamesOf } from '../../../syntax/inspect.js';
import type { Expression, TreeNode } from '../../../syntax/tree/index.js';
import { nodesOf, nodesOfKind } from '../../../syntax/walk.js';
import { refusal } from '../refusal.js';
import type { Redaction } from '../run.js';
import { nameOf } from '../targets.js';
import type { Replacer } from '../values/replacer.js';
import type { Clause } from './clauses.js';
import { clausesOf, comparisonIn } from './clauses.js';
import { LiteralWriter } from './literal.js';
import type { RedactedName, StatementScope } from './scope.js';

export const RELOAD =
  'Load the dump into a database and dump it again, which leaves plain rows; or remove the statement.';

interface Edit {
  start: number;
  end: number;
  bytes: Buffer;
}

/** Whether a node is a literal other than 0, 1 and the empty string, which give nothing away. */
const holdsConstant = (node: TreeNode): boolean => literalsIn(node).some(({ text }) => !/^[01]?$/.test(text));

/** Whether a list of names takes the place of a table's own, or of those that a star stands for. */
function renamesColumns(node: TreeNode): boolean {
  if (node.kind === 'table' || node.kind === 'insert tail') return node.columns !== undefined;
  const isQuery = node.kind === 'derived table' || node.kind === 'common table';
  return isQuery && node.columns !== undefined && nodesOfKind(node, 'star').length > 0;
}

/** Inspects one stretch of SQL that names a table with rules. */
export class Inspection {
  constructor(
    private readonly run: Redaction,
    private readonly statement: Statement,
    private readonly scope: StatementScope,
  ) {}

  /** Returns the replacements that make a clause safe. Throws if none would. */
  editsOf(clause: Clause): Edit[] {
    const references = this.referencesIn(clause);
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

  /**
   * A query can pass a redacted column on under another name, or under none. A constant beside a subquery or beside a
   * name that is no column may then be one of its values. `view` is the one that the statement changes, if any.
   */
  checkPassedOn(tree: TreeNode, clauses: readonly Clause[], view: View | undefined): void {
    const listed = [...clauses, ...(view ? clausesOf(view.query.tree) : [])]
      .filter(({ role }) => role === 'list')
      .flatMap((clause) => this.referencesIn(clause));
    const renamed =
      view?.columns || nodesOf(tree).some(renamesColumns)
        ? this.scope.tables.flatMap((table) => this.run.targets.in(table))
        : [];
    const name = listed[0]?.name ?? (renamed[0] && nameOf(renamed[0]));
    if (name === undefined) return;
    const combinesQueries = nodesOfKind(tree, 'set operation').length > 0;
    for (const { role, nodes, hasSubquery } of clauses) {
      const hasOtherName = nodes.some(
        (node) => node.kind !== 'unparsed' && valueNamesOf(node).some((each) => !this.scope.isColumn(each)),
      );
      const mayMeetIt = hasSubquery || hasOtherName || (role === 'list' && combinesQueries);
      if (mayMeetIt && nodes.some(holdsConstant)) throw this.leak({ name, replacer: undefined });
    }
  }

  private referencesIn({ nodes }: Clause): RedactedName[] {
    return nodes.flatMap((node) => this.scope.referencesOf(node));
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

  /** A value may be in any literal but the plainest, and in any name that is no column, since that may be a variable. */
  private mayHoldValue(node: TreeNode): boolean {
    if (node.kind === 'variable' || holdsConstant(node)) return true;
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
