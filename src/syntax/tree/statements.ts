// These are the nodes of statements that change rows or hold other statements, and the union of all nodes.
import type { Identifier, QualifiedName } from '../../sql/names.js';
import type {
  AlterAction,
  ColumnClause,
  Creation,
  Definition,
  IndexElement,
  Inherits,
  OpenEnded,
  PartitionBy,
  TableElement,
} from './definitions.js';
import type {
  Call,
  CommonTable,
  Expression,
  Join,
  Limit,
  Name,
  NodeOf,
  Query,
  QueryTerm,
  SelectItem,
  SortKey,
  Source,
  Span,
  StringLiteral,
  TypeName,
  Unparsed,
  Variable,
  WindowSpec,
  With,
} from './expressions.js';

export interface Assignment extends NodeOf<'assignment'> {
  /** The scope of an assignment in a SET statement, such as `SESSION` or `LOCAL`. */
  scope?: string;
  /** The names that are assigned to, of which `(a, b) = …` has several. */
  targets: (Name | Variable)[];
  operator: '=' | ':=';
  value: Expression;
}

/** What an INSERT does with a row whose key exists. With no assignments, it does nothing. */
export interface Upsert extends NodeOf<'upsert'> {
  form: 'ON DUPLICATE KEY' | 'ON CONFLICT';
  /** The columns of the key that is meant, or whatever else is said of it. */
  key?: Identifier[] | Unparsed;
  /** The filter of the partial index that is meant. */
  keyWhere?: Expression;
  assignments: Assignment[];
  where?: Expression;
}

/** All of an INSERT that follows its rows. */
export interface InsertTail extends NodeOf<'insert tail'> {
  /** What MySQL's upsert calls the new row. */
  alias?: Identifier;
  columns?: Identifier[];
  upsert?: Upsert;
  returning?: SelectItem[];
}

/** All of an INSERT that comes before its rows. */
export interface InsertHead extends NodeOf<'insert head'> {
  verb: 'INSERT' | 'REPLACE';
  /** The words before the table, such as `IGNORE` or `OR REPLACE`. */
  modifiers: string[];
  table: QualifiedName;
  alias?: Identifier;
  columns?: Identifier[];
  /** The word after OVERRIDING: `SYSTEM` or `USER`. */
  overriding?: string;
}

export interface Insert extends NodeOf<'insert'> {
  with?: With;
  head: InsertHead;
  /** The source of the rows, which is absent for DEFAULT VALUES. */
  rows?: Query | Assignment[];
  tail: InsertTail;
}

interface Filtered<Kind extends string> extends NodeOf<Kind> {
  with?: With;
  modifiers: string[];
  /** The tables after the verb. MySQL can join several there. */
  tables: Source[];
  /** The further tables after FROM or USING. */
  others?: Source[];
  where?: Expression;
  orderBy?: SortKey[];
  limit?: Limit;
  returning?: SelectItem[];
}

export interface Update extends Filtered<'update'> {
  assignments: Assignment[];
}

export interface Delete extends Filtered<'delete'> {
  /** In `DELETE a FROM a JOIN b`, the tables before FROM, which alone lose rows. */
  targets?: QualifiedName[];
}

export interface MergeBranch extends NodeOf<'merge branch'> {
  /** The words after WHEN, such as `MATCHED` or `NOT MATCHED BY SOURCE`. */
  when: string;
  condition?: Expression;
  action: 'UPDATE' | 'INSERT' | 'DELETE' | 'DO NOTHING';
  assignments?: Assignment[];
  columns?: Identifier[];
  values?: Expression[];
  where?: Expression;
}

export interface Merge extends NodeOf<'merge'> {
  with?: With;
  table: Source;
  source: Source;
  on: Expression;
  branches: MergeBranch[];
}

export interface Truncate extends OpenEnded<'truncate'> {
  tables: QualifiedName[];
}

export type Change = Insert | Update | Delete | Merge | Truncate;

export interface SetStatement extends NodeOf<'set'> {
  assignments: Assignment[];
}

/** The keyword and the condition with which a branch or a loop opens, or a WHERE of a statement that is not understood. */
export interface Guard extends NodeOf<'guard'> {
  keyword: string;
  condition: Expression;
}

export type Step = Change | Query | SetStatement | Assignment | Guard | Unparsed;

/** Procedural code as a flat list. The words that give it structure, such as BEGIN and END IF, are unparsed steps. */
export interface Block extends NodeOf<'block'> {
  steps: Step[];
}

export interface CreateTrigger extends Creation<'create trigger'> {
  /** The trigger's timing, such as `BEFORE` or `INSTEAD OF`. SQLite lets it go unsaid. */
  timing?: string;
  events: { event: string; columns?: Identifier[] }[];
  table: QualifiedName;
  options?: Unparsed;
  forEach?: string;
  when?: Expression;
  /** A PostgreSQL trigger has no code of its own, and calls a function. */
  body: Block | Call;
}

export interface Parameter extends NodeOf<'parameter'> {
  /** The parameter's mode, such as `IN` or `OUT`. */
  mode?: string;
  name?: Identifier;
  type: TypeName;
  default?: Expression;
}

export interface CreateRoutine extends Creation<'create routine'> {
  object: 'FUNCTION' | 'PROCEDURE' | 'AGGREGATE';
  parameters?: (Parameter | Unparsed)[];
  /** The parameters with their parentheses. */
  parametersSpan?: Span;
  returns?: TypeName;
  /** What stands between the head and the body, such as `DETERMINISTIC` or `LANGUAGE sql`. */
  options?: Unparsed;
  /** PostgreSQL keeps most bodies in a string, whose language may be any. */
  body: Block | StringLiteral;
}

export type StatementTree =
  Definition | Change | Query | SetStatement | CreateTrigger | CreateRoutine | Block | Unparsed;

export type TreeNode =
  | StatementTree
  | Expression
  | TypeName
  | QueryTerm
  | With
  | CommonTable
  | SelectItem
  | Source
  | Join
  | SortKey
  | Limit
  | WindowSpec
  | TableElement
  | ColumnClause
  | IndexElement
  | Inherits
  | PartitionBy
  | AlterAction
  | NodeOf<'keyword'>
  | Assignment
  | Upsert
  | InsertHead
  | InsertTail
  | MergeBranch
  | Guard
  | Parameter;
