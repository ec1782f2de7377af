import type { Dialect } from '../../../dialects/dialect.js';
import type { Statement, VariableValue } from '../../../scan/statement.js';
import { lastPart } from '../../../sql/names.js';
import { fingerprint } from '../../../syntax/fingerprint.js';
import { identifiersIn, literalsIn, statementsOf, valueNamesOf, wordOf } from '../../../syntax/inspect.js';
import { SqlParser } from '../../../syntax/parse.js';
import type { Block, Expression } from '../../../syntax/tree/index.js';
import { nodesOf } from '../../../syntax/walk.js';
import { refusal } from '../refusal.js';
import { Splicer } from './splicer.js';

const CONSTANTS = /^(NULL|DEFAULT|TRUE|FALSE|NAN|INF(INITY)?|ARRAY|SYS(DATE|TIMESTAMP)|(CURRENT_|LOCAL)\w+|_\w+)$/;
const NULL = Buffer.from('NULL');
const HINT = 'Write the value into the row itself, or load the dump into a database and dump it again.';

/**
 * Returns the names in a value's expression that may be variables. A query counts as one, since it can give any value.
 */
function variablesIn(tree: Expression): string[] {
  const nodes = nodesOf(tree);
  // What follows the USING of a call is the name of a character set.
  const charsets = nodes.flatMap((node) =>
    node.kind === 'call' ? node.operands.filter((_, at) => node.keywords?.[at] === 'USING') : [],
  );
  return nodes.flatMap((node) => {
    if (node.kind === 'query') return ['SELECT'];
    if (node.kind === 'variable' && node.sigil !== '') return [node.sigil];
    const names = charsets.some((charset) => charset === node) ? [] : valueNamesOf(node).map(lastPart);
    return names.flatMap(({ text, quoted }) =>
      quoted || CONSTANTS.test(text.toUpperCase()) ? [] : [text.toUpperCase()],
    );
  });
}

const identify = (name: string, value: Expression): string => `${name} ${fingerprint(value)}`;

/** Follows the values that rows take from variables, and blanks those of redacted columns where they are assigned. */
export class Variables {
  /** The current block's assignments that feed redacted columns. `open` has those that feed other columns. */
  private readonly secret = new Set<string>();
  private readonly open = new Set<string>();
  private readonly secretNames = new Set<string>();
  private readonly splicer = new Splicer();

  constructor(private readonly dialect: Dialect) {}

  /** Notes the variables that a field draws on. `column` is the field's column, if that is redacted. */
  see(field: Buffer, statement: Statement, column: string | undefined): void {
    const pending: [Expression, VariableValue | undefined][] = [
      [this.parserOf(field, statement).asExpression(), statement.assignments],
    ];
    for (const [expression, latest] of pending) {
      for (const name of variablesIn(expression)) {
        let assignment = latest;
        while (assignment && assignment.name !== name) assignment = assignment.previous;
        if (assignment) {
          const value = this.parserOf(assignment.expression, statement).asExpression();
          (column ? this.secret : this.open).add(identify(name, value));
          if (column) this.secretNames.add(name);
          pending.push([value, assignment.previous]);
        } else if (column) {
          const problem = `${column} takes its value from a variable or a query, where it would stay readable`;
          throw refusal(problem, HINT, { line: statement.line });
        }
      }
    }
  }

  /**
   * Blanks the secret values in a part of a block's own text, once all the block's rows have been seen. The result is
   * valid until the next call.
   */
  blank(text: Buffer, statement: Statement): Buffer {
    if (this.secret.size === 0) return text;
    this.splicer.begin(text);
    for (const steps of statementsOf(this.parserOf(text, statement).asBlock())) this.blankOne(steps, statement);
    return this.splicer.finish();
  }

  endBlock(): void {
    for (const set of [this.secret, this.open, this.secretNames]) set.clear();
  }

  private blankOne(statement: Block, { line }: Statement): void {
    const assignment = statement.steps.find((step) => step.kind === 'assignment');
    const name = assignment ? wordOf(assignment.targets[0]!) : '';
    const id = assignment ? identify(name, assignment.value) : '';
    const isSecret = this.secret.has(id);
    if (isSecret && this.open.has(id))
      throw refusal(`the variable ${name} feeds both a redacted column and one that is not`, HINT, { line });
    if (this.open.has(id)) return;
    if (assignment && (isSecret || this.secretNames.has(name))) {
      const { start, end } = assignment.value.span!;
      this.splicer.replace(start, end, NULL);
      return;
    }
    const other = identifiersIn(statement).find(({ text }) => this.secretNames.has(text.toUpperCase()));
    if (
      other &&
      nodesOf(statement)
        .flatMap(literalsIn)
        .some(({ kind }) => kind !== 'number')
    )
      throw refusal(`the variable ${other.text} feeds a redacted column, and is filled in more ways than by :=`, HINT, {
        line,
      });
  }

  private parserOf(bytes: Buffer, { session }: Statement): SqlParser {
    return new SqlParser(bytes, this.dialect, session);
  }
}
