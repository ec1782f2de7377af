import type { Identifier } from '../../sql/names.js';
import type {
  Add,
  AlterAction,
  AlterColumn,
  AlterTable,
  ColumnBody,
  ColumnClause,
  CreateIndex,
  CreateTable,
  Creation,
  DropPart,
  Expression,
  Generated,
  Identity,
  IndexElement,
  Key,
  Modify,
  OptionClause,
  Reference,
  TableElement,
  Unparsed,
} from '../tree/index.js';
import { words } from './expressions.js';
import { QueryPrinter } from './queries.js';

/** The kinds of column clauses and the names of column options. */
export type ClauseName =
  ColumnClause['kind'] | 'CHARACTER SET' | 'COLLATE' | 'BINARY' | 'ON UPDATE' | 'INVISIBLE' | 'COMMENT';

/** Prints the definitions of tables and indexes. */
export abstract class TablePrinter extends QueryPrinter {
  /** The order in which the dialect wants a column's clauses. Those that are not listed come last. */
  protected readonly clauseOrder: readonly ClauseName[] = [
    'COLLATE',
    'INVISIBLE',
    'generated',
    'identity',
    'default clause',
    'nullability',
  ];

  /** Returns the clauses that are there, in the dialect's order, for a column that we define. */
  arrange(clauses: readonly (ColumnClause | false | '' | undefined)[]): ColumnClause[] {
    const order: readonly string[] = this.clauseOrder;
    const rank = (clause: ColumnClause): number => {
      const place = order.indexOf(clause.kind === 'option' ? clause.name : clause.kind);
      return place < 0 ? order.length : place;
    };
    return clauses.flatMap((clause) => clause || []).sort((a, b) => rank(a) - rank(b));
  }

  element(element: TableElement): string {
    if (element.kind === 'column definition')
      return words(element.remark, this.identifier(element.name), this.columnBody(element));
    if (element.kind === 'like table') return words('LIKE', this.name(element.table), element.rest?.text);
    return this.columnClause(element);
  }

  protected columnBody({ type, clauses }: ColumnBody): string {
    return words(type?.written, ...clauses.map((clause) => this.columnClause(clause)));
  }

  protected columnClause(clause: ColumnClause): string {
    switch (clause.kind) {
      case 'unparsed':
      case 'option':
        return this.option(clause);
      case 'identity':
        return this.identity(clause);
      case 'generated':
        return this.generated(clause);
      case 'nullability':
        return this.constraint(clause, clause.isNullable ? 'NULL' : 'NOT NULL');
      case 'default clause': {
        const value = isWritten(clause.value) ? this.expression(clause.value) : this.defaultValue(clause.value);
        return this.constraint(
          clause,
          words('DEFAULT', clause.onNull && 'ON NULL', value, clause.column && `FOR ${this.identifier(clause.column)}`),
        );
      }
      case 'key':
        return this.constraint(clause, this.key(clause));
      case 'foreign key':
        return this.constraint(clause, this.reference(clause));
      case 'check':
        return this.constraint(
          clause,
          words(
            'CHECK',
            clause.skipsReplication && 'NOT FOR REPLICATION',
            `(${this.expression(clause.condition)})`,
            ...clause.states,
          ),
        );
    }
  }

  protected option(option: OptionClause | Unparsed, separator = ' '): string {
    if (option.kind === 'unparsed') return option.text;
    return option.value ? option.name + separator + this.expression(option.value) : option.name;
  }

  /** A condition could run into the clause after it, as `a IS NOT NULL` would. */
  protected defaultValue(value: Expression): string {
    const isSimple =
      !['operation', 'is', 'like', 'between', 'in', 'collate'].includes(value.kind) &&
      (value.kind !== 'unary' || value.operand.kind === 'number');
    return isSimple ? this.expression(value) : this.parenthesized(value);
  }

  /** Prints an expression where the grammar wants parentheses around it. */
  protected enclosedValue(value: Expression): string {
    return isWritten(value) ? this.expression(value) : this.parenthesized(value);
  }

  protected generated({ value, isStored }: Generated): string {
    return `GENERATED ALWAYS AS ${this.enclosedValue(value)} ${isStored ? 'STORED' : 'VIRTUAL'}`;
  }

  private identity({ form, options }: Identity): string {
    if (form === 'AUTO_INCREMENT' || form === 'AUTOINCREMENT') return form;
    const values = options.flatMap((option) =>
      option.kind === 'option' && option.value ? [this.expression(option.value)] : [],
    );
    if (form === 'IDENTITY') return values.length > 0 ? `IDENTITY(${values.join(',')})` : form;
    return words(
      `GENERATED ${form} AS IDENTITY`,
      options.length > 0 && `(${words(...options.map((option) => this.option(option)))})`,
    );
  }

  private constraint({ name, rest }: { name?: Identifier; rest?: Unparsed }, body: string): string {
    return words(name && `CONSTRAINT ${this.identifier(name)}`, body, rest?.text);
  }

  /** The word for an index among a table's columns. */
  protected readonly indexWord: string = 'KEY';

  private key({ role, indexName, method, modifiers = [], parts, included, where }: Key): string {
    const isOwnKind = method === 'fulltext' || method === 'spatial';
    const opener =
      role === 'primary'
        ? 'PRIMARY KEY'
        : words(
            isOwnKind && method.toUpperCase(),
            role === 'unique' && 'UNIQUE',
            (role === 'index' || indexName) && this.indexWord,
          );
    return words(
      opener,
      indexName && this.identifier(indexName),
      ...modifiers,
      method && !isOwnKind && `USING ${method}`,
      parts.length > 0 && this.indexElements(parts),
      included && `INCLUDE ${this.identifiers(included)}`,
      this.clause('WHERE', where),
    );
  }

  private indexElements(parts: readonly IndexElement[]): string {
    const part = ({ value, prefix, collation, descending, rest }: IndexElement): string => {
      const subject =
        value.kind === 'name'
          ? this.expression(value) + (prefix === undefined ? '' : `(${prefix})`)
          : this.enclosedValue(value);
      const isSaid = rest?.tokens.some(({ key }) => key === 'DESC');
      return words(
        subject,
        collation && `COLLATE ${this.name(collation)}`,
        descending && !isSaid && 'DESC',
        rest?.text,
      );
    };
    return `(${parts.map(part).join(', ')})`;
  }

  private reference(key: Reference): string {
    return words(
      key.columns &&
        words('FOREIGN KEY', key.indexName && this.identifier(key.indexName), this.identifiers(key.columns)),
      `REFERENCES ${this.name(key.parent)}`,
      this.identifiers(key.parentColumns),
      key.match && `MATCH ${key.match}`,
      key.onDelete && `ON DELETE ${key.onDelete}`,
      key.onUpdate && `ON UPDATE ${key.onUpdate}`,
      ...key.states,
    );
  }

  protected creation({ modifiers, ifNotExists, name }: Creation<string>, object: string): string {
    return words('CREATE', modifiers?.text, object, ifNotExists && 'IF NOT EXISTS', this.name(name));
  }

  protected createTable(table: CreateTable): string {
    const options = table.options.map((option) => {
      if (option.kind === 'inherits') return `INHERITS (${option.parents.map(this.name).join(', ')})`;
      return option.kind === 'partition by'
        ? words('PARTITION BY', option.method, `(${this.expressions(option.keys)})`)
        : this.option(option, '=');
    });
    return words(
      this.creation(table, 'TABLE'),
      table.partitionOf && `PARTITION OF ${this.name(table.partitionOf)}`,
      table.like && `LIKE ${this.name(table.like)}`,
      table.sharing && `SHARING=${table.sharing}`,
      table.elements && `(\n${table.elements.map((element) => `  ${this.element(element)}`).join(',\n')}\n)`,
      table.bound?.text,
      ...options,
      table.query && `AS ${table.query.kind === 'query' ? this.query(table.query) : table.query.text}`,
    );
  }

  protected createIndex(index: CreateIndex): string {
    return words(
      'CREATE',
      index.modifiers ? index.modifiers.text : index.isUnique && 'UNIQUE',
      'INDEX',
      index.concurrently && 'CONCURRENTLY',
      index.ifNotExists && 'IF NOT EXISTS',
      index.name && this.name(index.name),
      this.indexTarget(
        words('ON', index.only && 'ONLY', this.name(index.table)),
        index.method && `USING ${index.method}`,
      ),
      this.indexElements(index.parts),
      index.options?.text,
      this.clause('WHERE', index.where),
      index.rest?.text,
    );
  }

  /** Puts an index's table and its method in the dialect's order. */
  protected indexTarget(table: string, method: string | undefined): string {
    return words(table, method);
  }

  protected alterTable({ modifiers, ifExists, isOnly, name, actions }: AlterTable): string {
    const texts = actions.map((action) =>
      action.kind === 'unparsed' ? action.text : words(this.action(action), action.rest?.text),
    );
    return words(
      'ALTER',
      modifiers?.text,
      'TABLE',
      ifExists && 'IF EXISTS',
      isOnly && 'ONLY',
      this.name(name),
      texts.join(', '),
    );
  }

  private action(action: Exclude<AlterAction, Unparsed>): string {
    switch (action.kind) {
      case 'add':
        return words(action.isUnchecked && 'WITH NOCHECK', !action.continues && 'ADD', this.added(action));
      case 'drop part':
        return this.dropPart(action);
      case 'modify':
        return this.modify(action);
      case 'alter column':
        return this.alterColumn(action);
      case 'rename column':
        return `RENAME COLUMN ${this.identifier(action.from)} TO ${this.identifier(action.to)}`;
      case 'switch constraint':
        return `${action.verb} CONSTRAINT ${this.identifier(action.name)}`;
      case 'attach partition':
        return `ATTACH PARTITION ${this.name(action.partition)}`;
      case 'set options':
        return words(...action.options.map((option) => this.option(option, ' = ')));
    }
  }

  /** Prints one column's definition with what surrounds it in ADD and MODIFY. */
  protected oneColumn(definition: string): string {
    return `COLUMN ${definition}`;
  }

  private added({ elements, ifNotExists }: Add): string {
    const texts = elements.map((element) => this.element(element));
    const text = words(ifNotExists && 'IF NOT EXISTS', texts.length === 1 ? texts[0] : `(${texts.join(', ')})`);
    return elements.length === 1 && elements[0]!.kind === 'column definition' ? this.oneColumn(text) : text;
  }

  private dropPart({ part, ifExists, names }: DropPart): string {
    if (names.length > 1)
      return words('DROP', part !== 'COLUMN' && part, ifExists && 'IF EXISTS', this.identifiers(names));
    return words('DROP', part, ifExists && 'IF EXISTS', ...names.map(this.identifier));
  }

  private modify({ formerName, columns }: Modify): string {
    const texts = columns.map((column) => this.element(column));
    if (formerName)
      return `CHANGE COLUMN ${this.identifier(formerName)} ${texts.length === 1 ? texts[0] : `(${texts.join(', ')})`}`;
    return `MODIFY ${texts.length === 1 ? this.oneColumn(texts[0]!) : `(${texts.join(', ')})`}`;
  }

  private alterColumn(action: AlterColumn): string {
    const { name, change, value } = action;
    const isDefault = change === 'SET DEFAULT' && value && !isWritten(value);
    const text = value && (isDefault ? this.defaultValue(value) : this.expression(value));
    return words(
      'ALTER COLUMN',
      this.identifier(name),
      change,
      change === 'RESTART' && value && 'WITH',
      text,
      this.columnBody(action),
    );
  }
}

/** Whether a node is text that already has whatever parentheses its place calls for. */
const isWritten = ({ kind }: Expression): boolean => kind === 'verbatim' || kind === 'unparsed';
