import type { Dialect } from '../../dialects/dialect.js';
import { formatDate, formatTimestamp, parseTimestamp } from '../../rows/dates.js';
import type { QualifiedName } from '../../sql/names.js';
import { lastPart } from '../../sql/names.js';
import type { Session } from '../../sql/session.js';
import { numberNode, operation, textNode } from '../../syntax/build.js';
import { COMPARISONS } from '../../syntax/grammar.js';
import { literalOf, textOf, wordOf } from '../../syntax/inspect.js';
import { MAX_NESTING } from '../../syntax/parser/parser.js';
import type {
  Between,
  Call,
  Case,
  Expression,
  Family,
  In,
  Is,
  Like,
  Name,
  Operation,
  Query,
  Unary,
} from '../../syntax/tree/index.js';
import { refuse } from '../obstacle.js';
import { resolveCast } from './casts.js';
import {
  alike,
  asCondition,
  asNumber,
  asText,
  asValue,
  builtin,
  caseOf,
  concatenation,
  condition,
  isNumeric,
  negated,
} from './families.js';
import { inZone, resolveFunction } from './functions.js';

/** What the names in an expression mean. */
export interface Scope {
  column(name: QualifiedName): Expression | undefined;
  /**
   * Resolves a subquery, and gives the family of its first column. A scope that allows no subquery omits this method.
   */
  subquery?(query: Query): { query: Query; family: Family };
  /** Resolves `VALUES(column)` in an upsert. */
  newValue?(name: QualifiedName): Expression | undefined;
}

/** This builtin is SQL Server's LIKE with `[a-z]` in its pattern. The target says which function can stand for it. */
export const LIKE_WITH_CLASSES = 'like with classes';

/** Functions that are called without parentheses. */
const BARE_FUNCTIONS = /^(CURRENT_(TIMESTAMP|DATE|TIME)|LOCALTIME(STAMP)?|SYSDATE|SYSTIMESTAMP|UTC_TIMESTAMP)$/;
const ARITHMETIC = ['+', '-', '*', '/', '%', 'DIV'];

/**
 * Binds an expression's names, gives each node its family, and spells out what the source dialect means by it. The
 * result holds only standard operators and common functions. Anything that cannot be said in those is refused.
 */
export class ExpressionResolver {
  constructor(
    private readonly dialect: Dialect,
    private readonly session: Session,
    private readonly scope: Scope,
  ) {}

  readonly resolve = (node: Expression): Expression => {
    switch (node.kind) {
      case 'null':
        return { kind: 'null' };
      case 'boolean':
        return { kind: 'boolean', value: node.value, family: 'boolean' };
      case 'number':
        return numberNode(node.digits);
      case 'string':
        return textNode(textOf(node)!);
      case 'hex':
        return { kind: 'hex', digits: node.digits, family: 'binary' };
      case 'typed literal':
        return this.resolve(node.value);
      case 'name':
        return this.name(node);
      case 'unary':
        return this.unary(node);
      case 'operation':
        return this.operation(node);
      case 'is':
        return this.is(node);
      case 'like':
      case 'between':
      case 'in': {
        const test = condition(this.test(node));
        return node.isNegated ? negated(test) : test;
      }
      case 'case':
        return this.case(node);
      case 'cast':
        return node.style
          ? refuse('a style of CONVERT')
          : resolveCast(this.resolve(node.operand), node.type, this.dialect.types);
      case 'call':
        return this.call(node);
      case 'array':
        return { kind: 'array', elements: node.elements.map(this.resolve) };
      case 'subquery':
        return { kind: 'subquery', ...this.subquery(node.query) };
      case 'exists':
        return { kind: 'exists', query: this.subquery(node.query).query, family: 'condition' };
      case 'unparsed':
        return refuse(node.obstacle ?? 'its syntax');
      case 'collate':
        return refuse('"COLLATE"');
      default:
        return refuse(
          `${/^[aeiou]/.test(node.kind) ? 'an' : 'a'} ${node.kind === 'bits' ? 'string of bits' : node.kind}`,
        );
    }
  };

  condition(node: Expression): Expression {
    return asCondition(this.resolve(node));
  }

  private subquery(query: Query): { query: Query; family: Family } {
    return this.scope.subquery?.(query) ?? refuse('a subquery');
  }

  private name(node: Name): Expression {
    if (node.isOuterJoined) refuse('an outer join by (+)');
    const column = this.scope.column(node.name);
    if (column) return column;
    const { text, quoted } = lastPart(node.name);
    return !quoted && BARE_FUNCTIONS.test(wordOf(node))
      ? resolveFunction(wordOf(node), [], this.dialect.semantics)
      : refuse(`the name ${text}`);
  }

  private unary({ operator, operand }: Unary): Expression {
    if (operator === 'NOT' || operator === '!') return negated(this.condition(operand));
    if (operator === '+') return this.resolve(operand);
    if (operator !== '-') refuse(`"${operator}"`);
    const value = this.resolve(operand);
    if (!isNumeric(value)) refuse('the negative of something that is no number');
    if (value.kind === 'number' && !value.digits.startsWith('-')) return { ...value, digits: `-${value.digits}` };
    return { kind: 'unary', operator, operand: value, family: value.family };
  }

  private operation({ operator, operands }: Operation): Expression {
    if (operator === 'AND' || operator === 'OR')
      return condition(
        operation(
          operator,
          operands.map((operand) => this.condition(operand)),
        ),
      );
    if (COMPARISONS.includes(operator)) return this.comparison(operator, operands[0]!, operands[1]!);
    const values = operands.map(this.resolve);
    const [first, second] = values;
    if (operator === 'AT TIME ZONE') return inZone(second, first);
    const { plusJoinsText, emptyIsNull = false } = this.dialect.values;
    if (operator === '||' || (operator === '+' && plusJoinsText && values.every(({ family }) => family === 'text')))
      return concatenation(values, emptyIsNull);
    if (ARITHMETIC.includes(operator)) return this.arithmetic(operator, values.map(asNumber));
    if ((operator !== '~' && operator !== '!~') || values.length > 2) refuse(`"${operator}"`);
    const test = builtin('matches', asText(first!), second!);
    return operator === '~' ? test : negated(test);
  }

  private arithmetic(operator: string, values: Expression[]): Expression {
    if (!values.every(isNumeric)) refuse('arithmetic on something that is no number');
    const areIntegers = (nodes: Expression[]): boolean => nodes.every(({ family }) => family === 'integer');
    if (operator !== '/' && operator !== 'DIV')
      return { ...operation(operator, values), family: areIntegers(values) ? 'integer' : 'number' };
    // Each division is a level of its own in the result, so a long chain of them would be too deep.
    if (values.length > MAX_NESTING) refuse('so long a chain of divisions');
    return values.reduce((left, right) => {
      if (areIntegers([left, right]) && (operator === 'DIV' || this.dialect.semantics.integerDivision))
        return builtin('quotient', left, right);
      return operator === 'DIV' ? refuse('DIV of fractions') : builtin('divide', left, right);
    });
  }

  /** A literal that is compared with a date is read as a date, however the source writes dates. */
  private comparable(operands: readonly Expression[]): Expression[] {
    const values = alike(operands);
    if (!values.some(({ family }) => family === 'datetime')) return values;
    return values.map((value) => {
      const text = literalOf(value);
      const timestamp =
        text && !/^\d{4}-\d\d-\d\d/.test(text)
          ? parseTimestamp(text, this.dialect.values.dates(this.session))
          : undefined;
      if (!timestamp) return value;
      return textNode(text!.includes(':') ? formatTimestamp(timestamp) : formatDate(timestamp));
    });
  }

  private membership(operand: Expression, elements: readonly Expression[], isNegated: boolean): Expression {
    if (elements.length === 0) refuse('an empty list');
    const [value, ...among] = this.comparable([operand, ...elements]);
    return { kind: 'in', operand: value!, among, isNegated, family: 'condition' };
  }

  private comparison(operator: string, left: Expression, right: Expression): Expression {
    if (right.kind !== 'quantified')
      return condition(operation(operator, this.comparable([left, right].map(this.resolve))));
    const list = this.resolve(right.operand);
    if (list.kind !== 'array' || operator !== (right.quantifier === 'ANY' ? '=' : '<>')) refuse(right.quantifier);
    return this.membership(this.resolve(left), list.elements, right.quantifier === 'ALL');
  }

  private is({ operand, isNegated, state }: Is): Expression {
    if (state === 'NULL')
      return { kind: 'is', operand: asValue(this.resolve(operand)), isNegated, state, family: 'condition' };
    if (state !== 'TRUE' && state !== 'FALSE') refuse(`IS ${state}`);
    const test = state === 'TRUE' ? this.condition(operand) : negated(this.condition(operand));
    return condition(
      operation('=', [caseOf([{ test, result: numberNode(1) }], numberNode(0)), numberNode(isNegated ? 0 : 1)]),
    );
  }

  /** Resolves a LIKE, BETWEEN or IN, without its NOT. */
  private test(node: Like | Between | In): Expression {
    const operand = this.resolve(node.operand);
    if (node.kind === 'like') return this.like(node, asText(operand));
    if (node.kind === 'between') {
      const [value, low, high] = this.comparable([operand, this.resolve(node.low), this.resolve(node.high)]);
      return { kind: 'between', operand: value!, low: low!, high: high!, isNegated: false };
    }
    if (Array.isArray(node.among)) return this.membership(operand, node.among.map(this.resolve), false);
    return { kind: 'in', operand: asValue(operand), among: this.subquery(node.among).query, isNegated: false };
  }

  private like(node: Like, operand: Expression): Expression {
    if (node.escape) refuse('"ESCAPE"');
    const pattern = asValue(this.resolve(node.pattern));
    if (node.operator === 'REGEXP') return builtin('matches', operand, pattern);
    if (node.operator !== 'LIKE') refuse(`"${node.operator}"`);
    if (this.dialect.semantics.likeHasClasses && literalOf(pattern)?.includes('['))
      return { kind: 'builtin', name: LIKE_WITH_CLASSES, operands: [operand, pattern] };
    return { kind: 'like', operator: 'LIKE', operand, pattern, isNegated: false };
  }

  private case(node: Case): Expression {
    const subject = node.subject && this.resolve(node.subject);
    const branches = node.branches.map(({ test, result }) => ({
      test: subject ? operation('=', this.comparable([subject, this.resolve(test)])) : this.condition(test),
      result: this.resolve(result),
    }));
    return caseOf(branches, node.otherwise && this.resolve(node.otherwise));
  }

  private call(call: Call): Expression {
    const name = wordOf(call);
    const [first] = call.operands;
    if (call.over || call.filter || call.withinGroup) refuse('a window or a filter');
    if (name === 'VALUES') return (first?.kind === 'name' && this.scope.newValue?.(first.name)) || refuse('VALUES()');
    if (name === 'COUNT' && first?.kind === 'star' && !first.qualifier) return builtin('count', { kind: 'star' });
    if (!Object.hasOwn(this.dialect.semantics.functions, name)) refuse(`the function ${name}`);
    const keyword = Object.values(call.keywords ?? {}).find((word) => word !== 'SEPARATOR' && name !== 'EXTRACT');
    if (call.orderBy || keyword) refuse(`"${keyword ?? 'ORDER'}"`);
    // The first operand of EXTRACT is a unit, and no column.
    const operands = call.operands.map((operand, at) =>
      name === 'EXTRACT' && at === 0 ? textNode(textOf(operand) ?? '') : this.resolve(operand),
    );
    const result = resolveFunction(name, operands, this.dialect.semantics);
    if (!call.isDistinct) return result;
    return result.kind === 'builtin' && ['count', 'sum', 'avg'].includes(result.name)
      ? { ...result, isDistinct: true }
      : refuse('"DISTINCT"');
  }
}
