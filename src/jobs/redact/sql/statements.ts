import { readingOf } from '../../../dialects/reading.js';
import { coerce } from '../../../rows/coerce.js';
import { Evaluator } from '../../../rows/evaluate.js';
import { Kind, type Value } from '../../../rows/value.js';
import type { Statement } from '../../../scan/statement.js';
import { Cursor } from '../../../sql/cursor.js';
import type { Token } from '../../../sql/tokenizer.js';
import type { DumpError } from '../../../support/errors.js';
import { refusal } from '../refusal.js';
import type { Run } from '../run.js';
import type { Replacer } from '../values/replacer.js';
import { allTokens, type Clause, clausesOf, comparisonIn, isLiteral } from './clauses.js';
import { LiteralWriter } from './literal.js';
import { isName, KEYWORDS, type Reference, Scope, TableNames } from './scope.js';
import { Splicer } from './splicer.js';

const RELOAD = 'Load the dump into a database and dump it again, which leaves plain rows; or remove the statement.';

interface Edit {
  start: number;
  end: number;
  bytes: Buffer;
}

/** One stretch of SQL that names a table with rules. */
class Inspection {
  constructor(
    private readonly run: Run,
    private readonly statement: Statement,
    private readonly code: Buffer,
    private readonly scope: Scope,
  ) {}

  /** The replacements that make a clause safe. Throws if none would. */
  editsOf(clause: Clause): Edit[] {
    const references = clause.tokens.flatMap((_, at) => this.scope.referenceAt(clause.tokens, at) ?? []);
    const [first] = references;
    if (!first) return [];
    const comparison = clause.hasSubquery ? undefined : comparisonIn(clause);
    const subject = comparison && this.scope.referenceAt(clause.tokens, clause.tokens.indexOf(comparison.column));
    const edits = subject?.replacer && this.replaceOperands(comparison!.operands, subject.replacer);
    if (!edits && (clause.hasSubquery || this.mayHoldValue(clause.tokens))) throw this.leak(first);
    if (clause.role === 'condition') this.checkCondition(clause, references);
    if (clause.role === 'assignment' && subject && !edits) this.checkSources(comparison!.operands[0]!, subject);
    return edits ?? [];
  }

  private refuse(problem: string): DumpError {
    const { type, line, table } = this.statement;
    return refusal(`this ${type} ${problem}`, RELOAD, { line, table: table?.name });
  }

  private leak({ name }: Reference): DumpError {
    return this.refuse(`may hold a value of ${name} in a form that cannot be replaced`);
  }

  private replaceOperands(operands: Token[][], replacer: Replacer): Edit[] | undefined {
    const edits: Edit[] = [];
    for (const tokens of operands) {
      const value = this.constantOf(tokens, replacer);
      if (!value) return undefined;
      if (value.kind === Kind.Null || value.kind === Kind.Default) continue;
      if (replacer.target.method.strategy === 'shuffle') return undefined;
      const bytes = new LiteralWriter(this.run.dump.dialect, this.statement).write(replacer.replace(value), replacer);
      edits.push({ start: tokens[0]!.start, end: tokens.at(-1)!.end, bytes });
    }
    return edits;
  }

  private constantOf(tokens: Token[], { target }: Replacer): Value | undefined {
    const { session } = this.statement;
    const { dialect } = this.run.dump;
    const { type } = target.column;
    if (tokens.length === 0 || tokens.some((token) => token.kind === 'name' && this.scope.isColumn(token)))
      return undefined;
    const reading = readingOf(dialect);
    const cursor = new Cursor(this.code.subarray(tokens[0]!.start, tokens.at(-1)!.end), dialect.syntax, session);
    const environment = {
      syntax: dialect.syntax,
      reading,
      session,
      nextValue: () => undefined,
      notice: () => undefined,
    };
    const value = new Evaluator(cursor, environment, type.kind === 'binary').whole();
    return value && (value.kind === Kind.Default ? value : coerce(value, type, reading, session));
  }

  /** Any literal but the plainest, and any name that is no column, since it may be a variable. */
  private mayHoldValue(tokens: readonly Token[]): boolean {
    return tokens.some((token, at) => {
      if (isLiteral(token)) return !/^[01]?$/.test(token.text);
      if (!isName(token)) return /^[@:$?&]$/.test(token.key);
      const isKnown = KEYWORDS.has(token.key) || this.scope.isColumn(token) || tokens[at - 1]?.key === '::';
      return !isKnown && tokens[at + 1]?.key !== '(' && tokens[at + 1]?.key !== '.';
    });
  }

  /** A test must pick the same rows as before, or a row that the dump deletes would be back in the copy. */
  private checkCondition(clause: Clause, references: Reference[]): void {
    const keys = clause.tokens.map(({ key }) => key || 'name').join(' ');
    const testsNull = /^[( ]*\S+( \. \S+)* IS( NOT)? NULL[) ]*$/.test(keys);
    const testsEquality = comparisonIn(clause) !== undefined || keys.includes('DISTINCT FROM');
    for (const { name, replacer } of references) {
      const strategy = replacer?.target.method.strategy;
      const keepsEquality = replacer && this.run.uniqueness.keepsApart(replacer);
      if (testsNull ? strategy !== 'null' : testsEquality && keepsEquality) continue;
      throw this.refuse(`picks rows by ${name}, and would pick others once that is redacted`);
    }
  }

  /** A redacted column must not be filled from one that keeps its values. */
  private checkSources(tokens: Token[], subject: Reference): void {
    const isOpen = (token: Token, at: number): boolean =>
      isName(token) && tokens[at + 1]?.key !== '.' && this.scope.isColumn(token) && !this.scope.referenceAt(tokens, at);
    if (!subject.replacer || tokens.some(isOpen))
      throw this.refuse(`fills ${subject.name} from a column that is not redacted`);
  }
}

/**
 * Redacts the SQL around rows: upsert clauses, UPDATE, DELETE, subqueries and the text of blocks. A constant that
 * is given to a redacted column, or compared with it, is replaced. Whatever else might hold a value is refused.
 */
export class StatementRedactor {
  readonly tables: TableNames;
  private readonly splicer = new Splicer();

  constructor(private readonly run: Run) {
    this.tables = new TableNames(run);
  }

  /** `code` itself if nothing needs replacing; else valid until the next call. */
  redact(code: Buffer, statement: Statement): Buffer {
    const tokens = allTokens(new Cursor(code, this.run.dump.dialect.syntax, statement.session));
    if (statement.role !== 'change' && statement.role !== 'rows') this.checkDynamicSql(tokens, statement);
    const tables = this.tables.in(tokens, statement.table);
    if (!tables.some((table) => this.tables.isGuarded(table))) return code;
    this.checkInserts(tokens, statement);
    const inspection = new Inspection(this.run, statement, code, new Scope(this.run, tables));
    const edits = clausesOf(tokens).flatMap((clause) => inspection.editsOf(clause));
    if (edits.length === 0) return code;
    this.splicer.begin(code);
    for (const { start, end, bytes } of edits.sort((a, b) => a.start - b.start))
      this.splicer.replace(start, end, bytes);
    return this.splicer.finish();
  }

  /** Plain rows never get here, so these come from a query, a file or a form that only a server reads. */
  private checkInserts(tokens: readonly Token[], { type, role, table, line }: Statement): void {
    const fillsOwn = table && role === 'change' && /^(INSERT|REPLACE|MERGE|COPY|LOAD_DATA)$/.test(type);
    const filled = fillsOwn ? [this.run.schema.of(table)] : [];
    tokens.forEach(({ key }, at) => {
      if (fillsOwn || (key !== 'INTO' && key !== 'INSERT' && key !== 'MERGE')) return;
      let last = at + 1;
      while (tokens[last + 1]?.key === '.') last += 2;
      filled.push(...this.tables.named(tokens[last]?.text ?? ''));
    });
    const guarded = filled.find((each) => this.tables.isGuarded(each));
    if (guarded) {
      const problem = `this ${type} puts rows into ${guarded.name} that only a server can work out`;
      throw refusal(problem, RELOAD, { line, table: guarded.name });
    }
  }

  /** SQL inside a string, as in DO and EXECUTE. The body of a routine that it creates is code, not data. */
  private checkDynamicSql(tokens: readonly Token[], { type, line }: Statement): void {
    for (const { text } of tokens.filter(({ kind }) => kind === 'string')) {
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
