import type {
  Assignment,
  CreateRoutine,
  CreateTrigger,
  Delete,
  Insert,
  InsertHead,
  InsertTail,
  Merge,
  MergeBranch,
  Parameter,
  StatementTree,
  Step,
  Unparsed,
  Update,
  Upsert,
} from '../tree/index.js';
import { words } from './expressions.js';
import { lines } from './queries.js';
import { TablePrinter } from './tables.js';

/** Prints any tree as standard SQL. A dialect's printer overrides only what it writes in another way. */
export class SqlPrinter extends TablePrinter {
  /** Prints a statement without its terminator. */
  statement(tree: StatementTree): string {
    switch (tree.kind) {
      case 'unparsed':
        return tree.text;
      case 'query':
        return this.query(tree);
      case 'insert':
        return this.insert(tree);
      case 'update':
        return this.update(tree);
      case 'delete':
        return this.delete(tree);
      case 'merge':
        return this.merge(tree);
      case 'truncate':
        return words('TRUNCATE TABLE', tree.tables.map(this.name).join(', '), tree.rest?.text);
      case 'set':
        return `SET ${this.assignments(tree.assignments)}`;
      case 'create table':
        return this.createTable(tree);
      case 'alter table':
        return this.alterTable(tree);
      case 'create index':
        return this.createIndex(tree);
      case 'create view': {
        const opening = this.creation(tree, tree.isMaterialized ? 'MATERIALIZED VIEW' : 'VIEW');
        return words(
          opening,
          this.identifiers(tree.columns),
          tree.options?.text,
          'AS',
          this.statement(tree.query),
          tree.rest?.text,
        );
      }
      case 'create sequence':
      case 'alter sequence': {
        const opening =
          tree.kind === 'create sequence' ? this.creation(tree, 'SEQUENCE') : `ALTER SEQUENCE ${this.name(tree.name)}`;
        return words(opening, ...tree.options.map((option) => this.option(option)));
      }
      case 'create enum':
        return `${this.creation(tree, 'TYPE')} AS ENUM (${this.expressions(tree.labels)})`;
      case 'create domain':
        return words(this.creation(tree, tree.object), tree.object === 'DOMAIN' ? 'AS' : 'FROM', this.columnBody(tree));
      case 'add label':
        return words(
          'ALTER TYPE',
          this.name(tree.name),
          'ADD VALUE',
          tree.ifNotExists && 'IF NOT EXISTS',
          this.expression(tree.label),
          tree.rest?.text,
        );
      case 'create object':
        return words(this.creation(tree, tree.object), tree.rest?.text);
      case 'drop':
        return words(
          'DROP',
          tree.modifiers?.text,
          tree.object,
          tree.ifExists && 'IF EXISTS',
          tree.names.map(this.name).join(', '),
          tree.rest?.text,
        );
      case 'comment':
        return `COMMENT ON ${tree.object} ${this.name(tree.name)} IS ${this.expression(tree.text)}`;
      case 'create trigger':
        return this.trigger(tree);
      case 'create routine':
        return this.routine(tree);
      case 'block':
        return words(...tree.steps.map((step) => this.step(step)));
    }
  }

  assignments(assignments: readonly Assignment[]): string {
    const texts = assignments.map(({ scope, targets, operator, value }) => {
      const left = targets.length === 1 ? this.expressions(targets) : `(${this.expressions(targets)})`;
      return words(scope, left, operator, this.expression(value));
    });
    return texts.join(', ');
  }

  insertHead({ verb, modifiers, table, alias, columns, overriding }: InsertHead): string {
    const target = words(this.name(table), alias && this.tableAlias(alias), this.identifiers(columns));
    return words(verb, ...modifiers, 'INTO', target, overriding && `OVERRIDING ${overriding} VALUE`);
  }

  upsert({ form, key, keyWhere, assignments, where }: Upsert): string {
    if (form === 'ON DUPLICATE KEY') return `${form} UPDATE ${this.assignments(assignments)}`;
    const action = assignments.length === 0 ? 'DO NOTHING' : `DO UPDATE SET ${this.assignments(assignments)}`;
    return words(
      form,
      Array.isArray(key) ? this.identifiers(key) : key?.text,
      this.clause('WHERE', keyWhere),
      action,
      this.clause('WHERE', where),
    );
  }

  mergeBranch({ when, condition, action, assignments, columns, values, where }: MergeBranch): string {
    return words(
      `WHEN ${when}`,
      this.clause('AND', condition),
      `THEN ${action}`,
      assignments && `SET ${this.assignments(assignments)}`,
      this.identifiers(columns),
      values && `VALUES (${this.expressions(values)})`,
      this.clause('WHERE', where),
    );
  }

  private insertTail({ alias, columns, upsert, returning }: InsertTail): string {
    return words(
      alias && `AS ${this.identifier(alias)}`,
      this.identifiers(columns),
      upsert && this.upsert(upsert),
      returning && `RETURNING ${this.selectItems(returning)}`,
    );
  }

  private insert(tree: Insert): string {
    const { rows } = tree;
    let supply = 'DEFAULT VALUES';
    if (rows) supply = Array.isArray(rows) ? `SET ${this.assignments(rows)}` : this.query(rows);
    return lines(this.with(tree.with), this.insertHead(tree.head), supply, this.insertTail(tree.tail));
  }

  private filter({ where, orderBy, limit, returning }: Update | Delete): string {
    return words(
      this.clause('WHERE', where),
      this.orderBy(orderBy),
      limit && this.limit(limit),
      returning && `RETURNING ${this.selectItems(returning)}`,
    );
  }

  private update(tree: Update): string {
    const others = tree.others && `FROM ${this.sources(tree.others)}`;
    return words(
      this.with(tree.with),
      'UPDATE',
      ...tree.modifiers,
      this.sources(tree.tables),
      'SET',
      this.assignments(tree.assignments),
      others,
      this.filter(tree),
    );
  }

  private delete(tree: Delete): string {
    const targets = tree.targets?.map(this.name).join(', ');
    const others = tree.others && `USING ${this.sources(tree.others)}`;
    return words(
      this.with(tree.with),
      'DELETE',
      ...tree.modifiers,
      targets,
      'FROM',
      this.sources(tree.tables),
      others,
      this.filter(tree),
    );
  }

  private merge(tree: Merge): string {
    const head = `MERGE INTO ${this.source(tree.table)} USING ${this.source(tree.source)} ON ${this.parenthesized(tree.on)}`;
    return lines(this.with(tree.with), head, ...tree.branches.map((branch) => this.mergeBranch(branch)));
  }

  private step(step: Step): string {
    if (step.kind === 'assignment') return this.assignments([step]);
    return step.kind === 'guard' ? `${step.keyword} ${this.expression(step.condition)}` : this.statement(step);
  }

  protected triggerEvents({ timing, events }: CreateTrigger, separator: string): string {
    const texts = events.map(({ event, columns }) =>
      words(event, columns && `OF ${columns.map(this.identifier).join(', ')}`),
    );
    return words(timing, texts.join(separator));
  }

  /** Prints everything between a trigger's name and its body. */
  protected triggerHead(trigger: CreateTrigger): string {
    const { table, options, forEach, when } = trigger;
    return words(
      this.triggerEvents(trigger, ' OR '),
      `ON ${this.name(table)}`,
      options?.text,
      forEach && `FOR EACH ${forEach}`,
      when && `WHEN ${this.parenthesized(when)}`,
    );
  }

  private trigger(tree: CreateTrigger): string {
    const body =
      tree.body.kind === 'call' ? `EXECUTE FUNCTION ${this.expression(tree.body)}` : this.statement(tree.body);
    return words(this.creation(tree, 'TRIGGER'), this.triggerHead(tree), body);
  }

  protected readonly returnsWord: string = 'RETURNS';

  protected parameter({ mode, name, type, default: value }: Parameter): string {
    return words(mode, name && this.identifier(name), type.written, this.clause('DEFAULT', value));
  }

  private routine(tree: CreateRoutine): string {
    const parameter = (node: Parameter | Unparsed): string =>
      node.kind === 'unparsed' ? node.text : this.parameter(node);
    const parameters = tree.parameters ? `(${tree.parameters.map(parameter).join(', ')})` : '';
    const body = tree.body.kind === 'string' ? `AS ${this.expression(tree.body)}` : this.statement(tree.body);
    const returns = tree.returns && `${this.returnsWord} ${tree.returns.written}`;
    return words(this.creation(tree, tree.object) + parameters, returns, tree.options?.text, body, tree.rest?.text);
  }
}
