// These are the nodes of statements that define tables, and the objects that tables use.
import type { Identifier, QualifiedName } from '../../sql/names.js';
import type { Expression, NodeOf, Query, Span, TypeName, Unparsed } from './expressions.js';

/** A node that may end in words which the parser does not know. */
export interface OpenEnded<Kind extends string> extends NodeOf<Kind> {
  rest?: Unparsed;
}

/** Keywords and the value that they take, if any: `COLLATE c`, `START WITH 5`, `ENGINE=InnoDB`, `INVISIBLE`. */
export interface OptionClause extends NodeOf<'option'> {
  name: string;
  value?: Expression;
}

interface Constraint<Kind extends string> extends OpenEnded<Kind> {
  name?: Identifier;
}

export interface Nullability extends Constraint<'nullability'> {
  isNullable: boolean;
}

export interface Default extends Constraint<'default clause'> {
  value: Expression;
  /** The default applies to a NULL that is given too, as Oracle's DEFAULT ON NULL does. */
  onNull?: boolean;
  /** SQL Server can add a default as a table constraint, which then names its column. */
  column?: Identifier;
}

export interface Identity extends NodeOf<'identity'> {
  form: 'AUTO_INCREMENT' | 'AUTOINCREMENT' | 'IDENTITY' | 'ALWAYS' | 'BY DEFAULT' | 'BY DEFAULT ON NULL';
  options: (OptionClause | Unparsed)[];
}

export interface Generated extends NodeOf<'generated'> {
  value: Expression;
  isStored: boolean;
}

export interface IndexElement extends OpenEnded<'index element'> {
  value: Expression;
  /** The number of leading characters that are indexed, if not all are. */
  prefix?: number;
  collation?: QualifiedName;
  descending: boolean;
}

/**
 * A primary key, a unique key or an index, inside a table's definition. A key in a column's definition has no parts.
 */
export interface Key extends Constraint<'key'> {
  role: 'primary' | 'unique' | 'index';
  /** The name that follows KEY or INDEX, as against the one that follows CONSTRAINT. */
  indexName?: Identifier;
  /** The index method in lower case: `fulltext`, `spatial`, or what follows USING. */
  method?: string;
  /** Words before the parts, such as `CLUSTERED`. */
  modifiers?: string[];
  parts: IndexElement[];
  /** The further columns that the index stores. */
  included?: Identifier[];
  /** The filter of an index that SQL Server defines inside its table. */
  where?: Expression;
}

export type ReferentialAction = 'CASCADE' | 'SET NULL' | 'SET DEFAULT' | 'RESTRICT' | 'NO ACTION';

export interface Reference extends Constraint<'foreign key'> {
  indexName?: Identifier;
  /** The referring columns, which are absent where the key stands in its column's definition. */
  columns?: Identifier[];
  parent: QualifiedName;
  parentColumns?: Identifier[];
  match?: string;
  onDelete?: ReferentialAction;
  onUpdate?: ReferentialAction;
  /** The words that say when the constraint holds: `NOT VALID`, `DEFERRABLE`, `INITIALLY DEFERRED` and the like. */
  states: string[];
}

export interface CheckClause extends Constraint<'check'> {
  condition: Expression;
  skipsReplication?: boolean;
  states: string[];
}

export type ColumnClause =
  Nullability | Default | Identity | Generated | Key | Reference | CheckClause | OptionClause | Unparsed;

/** What follows a column's name. A domain is defined by the same words. */
export interface ColumnBody {
  type?: TypeName;
  /** The clauses, in the order in which they are written. */
  clauses: ColumnClause[];
}

export interface ColumnDefinition extends NodeOf<'column definition'>, ColumnBody {
  name: Identifier;
  /** A comment of ours, with its markers, that is printed before the name. */
  remark?: string;
}

export type TableConstraint = Key | Reference | CheckClause | Default;

export interface LikeTable extends OpenEnded<'like table'> {
  table: QualifiedName;
}

export type TableElement = ColumnDefinition | TableConstraint | LikeTable | Unparsed;

export interface Inherits extends NodeOf<'inherits'> {
  parents: QualifiedName[];
}

export interface PartitionBy extends NodeOf<'partition by'> {
  /** The partitioning method, such as `RANGE` or `LINEAR HASH`. */
  method: string;
  keys: Expression[];
}

/** What all CREATE statements open with. */
export interface Creation<Kind extends string> extends OpenEnded<Kind> {
  /** The words between CREATE and the kind of object, such as `OR REPLACE` or `UNIQUE`. */
  modifiers?: Unparsed;
  ifNotExists?: boolean;
  name: QualifiedName;
}

/** The fields of a CREATE statement that are read before its kind of object decides the rest. */
export type CreationHead = Omit<Creation<string>, 'kind'>;

export interface CreateTable extends Creation<'create table'> {
  sharing?: string;
  partitionOf?: QualifiedName;
  like?: QualifiedName;
  elements?: TableElement[];
  /** The `FOR VALUES …` of a partition. */
  bound?: Unparsed;
  options: (OptionClause | Inherits | PartitionBy | Unparsed)[];
  /** All of the text after the elements, comments included. */
  optionsSpan?: Span;
  query?: Query | Unparsed;
}

export interface Add extends OpenEnded<'add'> {
  elements: TableElement[];
  ifNotExists?: boolean;
  /** SQL Server's WITH NOCHECK. */
  isUnchecked?: boolean;
  /** The action goes on from the ADD before it, since SQL Server says ADD once for a whole list. */
  continues?: boolean;
}

export interface DropPart extends OpenEnded<'drop part'> {
  part: 'COLUMN' | 'CONSTRAINT' | 'INDEX' | 'KEY' | 'CHECK' | 'FOREIGN KEY' | 'PRIMARY KEY';
  ifExists?: boolean;
  names: Identifier[];
}

/** A MODIFY, or a CHANGE if the node has a former name. */
export interface Modify extends OpenEnded<'modify'> {
  formerName?: Identifier;
  columns: ColumnDefinition[];
}

export interface AlterColumn extends OpenEnded<'alter column'>, ColumnBody {
  name: Identifier;
  /** The words after the name. SQL Server has none, and goes straight on with a type. */
  change:
    | ''
    | 'SET DEFAULT'
    | 'DROP DEFAULT'
    | 'SET NOT NULL'
    | 'DROP NOT NULL'
    | 'DROP IDENTITY'
    | 'TYPE'
    | 'RESTART'
    | 'ADD'
    | 'SET';
  /** The new default, or the value to restart with. */
  value?: Expression;
}

export interface RenameColumn extends OpenEnded<'rename column'> {
  from: Identifier;
  to: Identifier;
}

export interface SwitchConstraint extends OpenEnded<'switch constraint'> {
  verb: 'CHECK' | 'NOCHECK' | 'ENABLE' | 'DISABLE';
  name: Identifier;
}

export interface AttachPartition extends OpenEnded<'attach partition'> {
  partition: QualifiedName;
}

export interface SetOptions extends OpenEnded<'set options'> {
  options: (OptionClause | Unparsed)[];
}

export type AlterAction =
  Add | DropPart | Modify | AlterColumn | RenameColumn | SwitchConstraint | AttachPartition | SetOptions | Unparsed;

export interface AlterTable extends NodeOf<'alter table'> {
  modifiers?: Unparsed;
  ifExists?: boolean;
  isOnly?: boolean;
  name: QualifiedName;
  actions: AlterAction[];
}

export interface CreateIndex extends Omit<Creation<'create index'>, 'name'> {
  name?: QualifiedName;
  isUnique: boolean;
  /** The keywords `CONCURRENTLY` and `ONLY`, as nodes that say where they stand. */
  concurrently?: NodeOf<'keyword'>;
  only?: NodeOf<'keyword'>;
  table: QualifiedName;
  method?: string;
  parts: IndexElement[];
  /** What stands between the parts and WHERE, such as `INCLUDE (a)`. */
  options?: Unparsed;
  where?: Expression;
}

export interface CreateView extends Creation<'create view'> {
  isMaterialized: boolean;
  columns?: Identifier[];
  options?: Unparsed;
  query: Query | Unparsed;
}

export interface SequenceDefinition extends Creation<'create sequence' | 'alter sequence'> {
  options: (OptionClause | Unparsed)[];
}

export interface CreateEnum extends Creation<'create enum'> {
  labels: Expression[];
}

/** A domain, or SQL Server's `CREATE TYPE … FROM`. */
export interface CreateDomain extends Creation<'create domain'>, ColumnBody {
  object: 'DOMAIN' | 'TYPE';
}

export interface AddLabel extends OpenEnded<'add label'> {
  name: QualifiedName;
  ifNotExists?: boolean;
  label: Expression;
}

/** An object of which only the kind and the name are understood. */
export interface CreateObject extends Creation<'create object'> {
  /** The kind of object, such as `EXTENSION` or `PACKAGE BODY`. */
  object: string;
}

export interface Drop extends OpenEnded<'drop'> {
  modifiers?: Unparsed;
  object: string;
  ifExists?: boolean;
  names: QualifiedName[];
}

export interface CommentOn extends NodeOf<'comment'> {
  object: 'TABLE' | 'COLUMN';
  name: QualifiedName;
  text: Expression;
}

export type Definition =
  | CreateTable
  | AlterTable
  | CreateIndex
  | CreateView
  | SequenceDefinition
  | CreateEnum
  | CreateDomain
  | AddLabel
  | CreateObject
  | Drop
  | CommentOn;
