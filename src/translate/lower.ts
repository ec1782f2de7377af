// Lowering puts a resolved tree into one target's own terms. It knows nothing of where the tree came from.

import type { Dialect } from '../dialects/dialect.js';
import type { CommonFunction, Signature } from '../dialects/parts/functions.js';
import { commonFunctions } from '../dialects/parts/functions.js';
import type { Target } from '../dialects/parts/target.js';
import { numberNode, operation, textNode } from '../syntax/build.js';
import { literalOf, textOf } from '../syntax/inspect.js';
import { SqlParser } from '../syntax/parse.js';
import type { Builtin, Expression, Query, TreeNode } from '../syntax/tree/index.js';
import { nodesOf, rewrite } from '../syntax/walk.js';
import { refuse } from './obstacle.js';
import { LIKE_WITH_CLASSES } from './resolve/expressions.js';

/** This builtin stands for a value of the row that an upsert was to insert. Its operand is the column's name. */
export const NEW_VALUE = 'new value';

/** A template that says an operand twice doubles it, which nested often enough would never end. */
const MAX_REPEATED_NODES = 5000;

const placeOf = (node: TreeNode): string | undefined =>
  node.kind === 'variable' ? node.name[0]!.text.slice(1) : undefined;

/** Rewrites the pattern of a LIKE with `[a-z]` in it as a glob or as a regular expression. */
function patternWithClasses(pattern: string, asGlob: boolean): string {
  const [any, one] = asGlob ? ['*', '?'] : ['.*', '.'];
  const parts = (pattern.match(/\[[^\]]+\]|[\s\S]/g) ?? []).map((part) => {
    if (part === '%' || part === '_') return part === '%' ? any : one;
    return part.length === 1 && /[*?.+|(){}$]/.test(part) ? `[${part}]` : part;
  });
  return asGlob ? parts.join('') : `^${parts.join('')}$`;
}

export class Lowering {
  private readonly templates = new Map<string, Expression>();

  constructor(
    private readonly dialect: Dialect,
    private readonly target: Target,
  ) {}

  /** Returns the tree in the target's terms, and refuses a tree that the target has no way to say. */
  lower<Tree extends TreeNode>(tree: Tree): Tree {
    return rewrite(tree, (node) => this.lowerNode(node));
  }

  private lowerNode(node: TreeNode): TreeNode {
    const { can, printer, blob } = this.target;
    switch (node.kind) {
      case 'builtin':
        return this.builtin(node);
      case 'boolean':
        return can.booleans ? node : numberNode(Number(node.value));
      case 'hex':
        return blob?.(node.digits) ?? node;
      case 'join':
        return node.type === 'FULL' && !can.fullJoin ? refuse('a full join') : node;
      case 'set operation': {
        const isGrouped = node.terms.some((term, at) => printer.needsParentheses(term, node, at));
        return isGrouped && !can.groupSetOperations ? refuse('set operations that need parentheses') : node;
      }
      case 'query':
        return can.limit ? node : this.withTop(node);
      default:
        return node;
    }
  }

  /** SQL Server allows an order in a view only where it picks rows. */
  private withTop({ body, orderBy, limit }: Query): Query {
    if (!limit) return { kind: 'query', body };
    return body.kind === 'select'
      ? { kind: 'query', body: { ...body, top: limit }, orderBy }
      : refuse('a limit on a UNION');
  }

  private builtin({ name, operands, isDistinct }: Builtin): Expression {
    const [first, second] = operands;
    if (name === NEW_VALUE) return this.target.newValue(textOf(first)!);
    if (name === LIKE_WITH_CLASSES) return this.likeWithClasses(first!, literalOf(second)!);
    const template = this.template(name as CommonFunction);
    const takesPairs = name === 'concat' && template.kind === 'operation';
    const result = takesPairs ? operation(template.operator, operands) : this.fill(name, template, operands);
    return isDistinct && result.kind === 'call' ? { ...result, isDistinct } : result;
  }

  private likeWithClasses(operand: Expression, pattern: string): Expression {
    const { glob, matches } = this.target.functions;
    if (!glob && !matches)
      return { kind: 'like', operator: 'LIKE', operand, pattern: textNode(pattern), isNegated: false };
    return this.fill('LIKE', this.template(glob ? 'glob' : 'matches'), [
      operand,
      textNode(patternWithClasses(pattern, glob !== undefined)),
    ]);
  }

  private template(name: CommonFunction): Expression {
    let tree = this.templates.get(name);
    if (!tree) {
      const { standard }: Signature = commonFunctions[name];
      const sql = this.target.functions[name] ?? standard ?? refuse(`the function ${name}`);
      const { syntax, initialSession } = this.dialect;
      // Here `$1` is a place for an operand, and never a sum of money.
      const grammar = { ...this.dialect.grammar(initialSession), hasMoneyLiterals: false };
      tree = new SqlParser(Buffer.from(sql), { syntax, grammar: () => grammar }, initialSession).asExpression();
      if (tree.kind === 'unparsed')
        throw new Error(`the ${this.dialect.title} template for ${name} is no expression: ${sql}`);
      this.templates.set(name, tree);
    }
    return tree;
  }

  private fill(name: string, template: Expression, operands: Expression[]): Expression {
    const used = new Set<string>();
    return rewrite(template, (node) => {
      if (node.kind === 'call' && node.operands.length === 1 && placeOf(node.operands[0]!) === 'all')
        return { ...node, operands };
      const place = placeOf(node);
      if (place === undefined || place === 'all') return node;
      const operand = operands[Number(place) - 1] ?? refuse(`${name} with so few arguments`);
      if (used.has(place) && nodesOf(operand).length > MAX_REPEATED_NODES) refuse('conditions nested so deeply');
      used.add(place);
      return operand;
    });
  }
}
