import { decodeText } from '../../sql/encoding.js';
import { type Identifier, type QualifiedName, quoteWith } from '../../sql/names.js';
import { formatText, type Notation } from '../../sql/notation.js';
import type { Syntax } from '../../sql/syntax.js';
import { chains, type Grammar, operatorLevels } from '../grammar.js';
import type {
  Call,
  Case,
  Cast,
  Expression,
  Interval,
  Operation,
  Query,
  SortKey,
  Unary,
  WindowSpec,
} from '../tree/index.js';

type Part = string | false | undefined;

/** Joins the parts that are there with spaces. */
export const words = (...parts: Part[]): string => parts.filter(Boolean).join(' ');

/** This level binds more tightly than any operator. */
const ATOM = 1000;

/** Prints expressions, with the parentheses that the dialect's own precedence calls for. */
export abstract class ExpressionPrinter {
  private readonly levels: ReadonlyMap<string, number>;

  constructor(
    private readonly syntax: Syntax,
    readonly grammar: Grammar,
    readonly literals: Notation,
  ) {
    this.levels = operatorLevels(grammar);
  }

  abstract query(query: Query): string;

  readonly identifier = ({ text, quoted }: Identifier): string =>
    quoted ? quoteWith(this.syntax.identifierQuotes[0]!, text) : text;

  readonly name = (name: QualifiedName): string => name.map(this.identifier).join('.');

  readonly text = (text: string): string => formatText(text, this.literals);

  /** Prints `(a, b)`, or returns `undefined` if there is no list. */
  identifiers(list: readonly Identifier[] | undefined): string | undefined {
    return list && `(${list.map(this.identifier).join(', ')})`;
  }

  expressions(list: readonly Expression[]): string {
    return list.map((node) => this.expression(node)).join(', ');
  }

  /** Prints a keyword and its expression, or returns `undefined` if there is no expression. */
  clause(keyword: string, node: Expression | undefined): string | undefined {
    return node && `${keyword} ${this.expression(node)}`;
  }

  expression(node: Expression): string {
    switch (node.kind) {
      case 'null':
      case 'default':
        return node.kind.toUpperCase();
      case 'boolean':
        return String(node.value);
      case 'number':
        return node.digits;
      case 'string':
        return decodeText(node.written, node.encoding);
      case 'text':
        return this.text(node.text);
      case 'hex':
        return this.hex(node.digits);
      case 'bits':
        return `b'${node.digits}'`;
      case 'typed literal':
        return `${node.type} ${this.expression(node.value)}`;
      case 'interval':
        return this.interval(node);
      case 'name':
        return this.name(node.name) + (node.isOuterJoined ? '(+)' : '');
      case 'variable':
        return node.sigil + this.name(node.name);
      case 'star':
        return node.qualifier ? `${this.name(node.qualifier)}.*` : '*';
      case 'unary':
        return this.unary(node);
      case 'operation':
        return this.operation(node);
      case 'is':
        return words(this.operand(node.operand, node), 'IS', node.isNegated && 'NOT', node.state);
      case 'like': {
        const operator = node.operator === 'SIMILAR' ? 'SIMILAR TO' : node.operator;
        const escaper = node.escape && `ESCAPE ${this.operand(node.escape, node)}`;
        return words(
          this.operand(node.operand, node),
          node.isNegated && 'NOT',
          operator,
          this.operand(node.pattern, node),
          escaper,
        );
      }
      case 'between': {
        const range = `BETWEEN ${this.operand(node.low, node)} AND ${this.operand(node.high, node)}`;
        return words(this.operand(node.operand, node), node.isNegated && 'NOT', range);
      }
      case 'in': {
        const among = Array.isArray(node.among) ? this.expressions(node.among) : this.query(node.among);
        return words(this.operand(node.operand, node), node.isNegated && 'NOT', `IN (${among})`);
      }
      case 'quantified':
        return `${node.quantifier} ${this.parenthesized(node.operand)}`;
      case 'case':
        return this.case(node);
      case 'cast':
        return this.cast(node);
      case 'collate':
        return `${this.operand(node.operand, node)} COLLATE ${this.name(node.collation)}`;
      case 'call':
        return this.call(node);
      case 'array':
        return `ARRAY[${this.expressions(node.elements)}]`;
      case 'row':
        return `(${this.expressions(node.elements)})`;
      case 'subscript':
        return `${node.operand.kind === 'name' ? this.expression(node.operand) : this.parenthesized(node.operand)}[${this.expression(node.index)}]`;
      case 'field':
        return `${this.parenthesized(node.operand)}.${this.identifier(node.field)}`;
      case 'subquery':
        return `(${this.query(node.query)})`;
      case 'exists':
        return `EXISTS (${this.query(node.query)})`;
      case 'next value':
        return `NEXT VALUE FOR ${this.name(node.sequence)}`;
      case 'verbatim':
        return node.sql;
      case 'unparsed':
        return node.text;
      case 'builtin':
        throw new Error(`the built-in ${node.name} was not replaced before printing`);
    }
  }

  /** Prints the expression inside one pair of parentheses, which may be its own. */
  parenthesized(node: Expression): string {
    return node.kind === 'subquery' || node.kind === 'row' ? this.expression(node) : `(${this.expression(node)})`;
  }

  orderBy(keys: readonly SortKey[] | undefined): string | undefined {
    const key = ({ value, descending, nulls }: SortKey): string =>
      words(this.expression(value), descending && 'DESC', nulls && `NULLS ${nulls}`);
    return keys && `ORDER BY ${keys.map(key).join(', ')}`;
  }

  /** A text that the notation cannot quote is no literal, since it is spelled as a call or as pieces that are joined. */
  protected isLiteral(node: Expression): boolean {
    if (node.kind === 'text') return [...node.text].every((character) => this.literals.escapes[character] !== null);
    if (node.kind === 'unary') return node.operator === '-' && node.operand.kind === 'number';
    return ['null', 'boolean', 'number', 'string', 'hex', 'bits'].includes(node.kind);
  }

  protected hex(digits: string): string {
    return `X'${digits}'`;
  }

  /** Returns how tightly the text of a node holds together. */
  private levelOf(node: Expression): number {
    const { levels } = this;
    switch (node.kind) {
      case 'unary':
        return levels.get(`prefix ${node.operator}`) ?? 0;
      case 'number':
        return node.digits.startsWith('-') ? levels.get('prefix -')! : ATOM;
      case 'operation':
        return levels.get(node.operator.split(' ')[0]!) ?? levels.get('other') ?? 0;
      case 'like':
        return levels.get(node.operator) ?? 0;
      case 'is':
      case 'between':
      case 'in':
      case 'collate':
        return levels.get(node.kind.toUpperCase()) ?? 0;
      case 'text':
        return this.isLiteral(node) ? ATOM : 0;
      default:
        return ATOM;
    }
  }

  /** Dialects disagree on how comparisons bind among themselves, and some refuse a chain, so these always get parentheses. */
  private isComparison(node: Expression): boolean {
    if (node.kind === 'operation') return !chains(node.operator) && node.operator !== 'AT TIME ZONE';
    return node.kind === 'is' || node.kind === 'like' || node.kind === 'between' || node.kind === 'in';
  }

  /** With `isFirst`, the operand may bind just as tightly as its parent, since operators apply from the left. */
  private operand(node: Expression, parent: Expression, isFirst = false): string {
    const [own, outer] = [this.levelOf(node), this.levelOf(parent)];
    const isNested = this.isComparison(node) && (this.isComparison(parent) || parent.kind === 'unary');
    const holds = outer === 0 ? own === ATOM : own > outer || (isFirst && own === outer);
    return holds && !isNested ? this.expression(node) : this.parenthesized(node);
  }

  private unary(node: Unary): string {
    const isSigned = node.operand.kind === 'unary' || this.levelOf(node.operand) === this.levels.get('prefix -');
    // Two signs in a row would open a comment.
    const operand = isSigned ? this.parenthesized(node.operand) : this.operand(node.operand, node);
    return /^\w/.test(node.operator) ? `${node.operator} ${operand}` : node.operator + operand;
  }

  private operation(node: Operation): string {
    return node.operands.map((operand, at) => this.operand(operand, node, at === 0)).join(` ${node.operator} `);
  }

  private interval({ value, units }: Interval): string {
    const range = units.map(({ name, digits }) => (digits.length > 0 ? `${name}(${digits.join(', ')})` : name));
    return words('INTERVAL', this.expression(value), range.join(' TO '));
  }

  private case({ subject, branches, otherwise }: Case): string {
    const whens = branches.map(({ test, result }) => `WHEN ${this.expression(test)} THEN ${this.expression(result)}`);
    return words('CASE', subject && this.expression(subject), ...whens, this.clause('ELSE', otherwise), 'END');
  }

  private cast({ operand, type, charset, style }: Cast): string {
    if (style) return `CONVERT(${type.written}, ${this.expressions([operand, style])})`;
    return `CAST(${words(this.expression(operand), 'AS', type.written, charset && `CHARSET ${charset}`)})`;
  }

  private call(call: Call): string {
    const { name, operands, keywords = {} } = call;
    const order = this.orderBy(call.orderBy);
    let inner = call.isDistinct ? 'DISTINCT' : '';
    for (const [at, operand] of operands.entries()) {
      const keyword = keywords[at];
      if (at > 0 && !keyword) inner += ',';
      const isWhole = operand.kind === 'subquery' && operands.length === 1 && /^array$/i.test(name[0]!.text);
      const text = isWhole ? this.query(operand.query) : this.expression(operand);
      inner = words(
        inner,
        keyword === 'SEPARATOR' && order,
        keyword,
        keywords[at + 1] === 'IN' && this.levelOf(operand) < ATOM ? `(${text})` : text,
      );
    }
    if (!Object.values(keywords).includes('SEPARATOR')) inner = words(inner, order);
    const callee = call.isStatic ? `${this.name(name.slice(0, -1))}::${this.name(name.slice(-1))}` : this.name(name);
    return words(
      `${callee}(${inner})`,
      call.withinGroup && `WITHIN GROUP (${this.orderBy(call.withinGroup)})`,
      call.filter && `FILTER (${this.clause('WHERE', call.filter)})`,
      call.over && `OVER ${this.window(call.over)}`,
    );
  }

  private window({ name, partitionBy, orderBy, frame }: WindowSpec): string {
    const details = words(
      partitionBy && `PARTITION BY ${this.expressions(partitionBy)}`,
      this.orderBy(orderBy),
      frame?.text,
    );
    return name && !details ? this.identifier(name) : `(${words(name && this.identifier(name), details)})`;
  }
}
