import type { ScriptDialect } from '../dialects/dialect.js';
import type { FullGrammar, Verdict } from '../dialects/parts/syntax-check.js';
import type { Session } from '../sql/session.js';
import { errorMessage } from '../support/errors.js';
import { preview } from '../support/format.js';
import { ErrorExcerpts } from './excerpts.js';
import { lexicalFault } from './lexical.js';
import { type LocatedPiece, opensStatement } from './locator.js';
import { MarkReader } from './marks.js';
import { asText } from './options.js';
import type { SqlSyntaxError } from './syntax-error.js';
import { type PlacedError, placeFault, unclosedError } from './unclosed.js';

export interface CheckOptions {
  /** Checking stops after this many errors. */
  maxErrors?: number;
  /** Gives each error a `context` of this many lines before and after its own. */
  contextLines?: number;
}

interface CheckerOptions extends CheckOptions {
  /** A callback for each statement that the grammar cannot judge, and that gets the lexical checks instead. */
  onUnknown?(line: number): void;
}

/** `none` still reports an input that ends inside a statement. */
export type CheckLevel = 'none' | 'lexical' | 'grammar';

const MAX_MESSAGE = 160;

/** Returns a statement without the parts that psql would take out of it, and the places of its variables. */
function withoutClientText(
  text: string,
  dialect: ScriptDialect,
  session: Session,
): { sql: string; variables: number[] } {
  if (dialect.syntax.backslashCommands !== 'line' || !/[\\:]/.test(text)) return { sql: text, variables: [] };
  const bytes = Buffer.from(text);
  const reader = new MarkReader(dialect.syntax, session);
  reader.read(bytes, true);
  const variables: number[] = [];
  let sql = '';
  let at = 0;
  for (const { kind, start, end } of reader.marks) {
    sql += bytes.toString('utf8', at, start);
    const written = bytes.toString('utf8', start, end);
    const isQuoted = kind === 'variable' && /['"]$/.test(written);
    if (kind === 'variable' && !isQuoted) variables.push(sql.length);
    if (isQuoted || kind === 'escape') sql += ` ${written.slice(1)}`;
    else sql += kind === 'variable' ? written : ' '.repeat(written.length);
    at = end;
  }
  return { sql: sql + bytes.toString('utf8', at), variables };
}

/** Sees every piece of a script in order, and collects its syntax errors. */
export class SyntaxChecker {
  readonly errors: SqlSyntaxError[] = [];
  /** There are more errors than `maxErrors`. */
  hasMore = false;
  private readonly excerpts: ErrorExcerpts | undefined;

  private constructor(
    private readonly dialect: ScriptDialect,
    private readonly options: CheckerOptions,
    readonly level: CheckLevel,
    private readonly grammar?: FullGrammar,
  ) {
    this.excerpts = options.contextLines === undefined ? undefined : new ErrorExcerpts(options.contextLines);
  }

  static async open(dialect: ScriptDialect, options: CheckerOptions, isWanted = true): Promise<SyntaxChecker> {
    if (!isWanted) return new SyntaxChecker(dialect, options, 'none');
    const grammar = await dialect.syntaxCheck.loadGrammar?.();
    return new SyntaxChecker(dialect, options, grammar ? 'grammar' : 'lexical', grammar);
  }

  async see(located: LocatedPiece): Promise<void> {
    let placed = this.hasMore ? undefined : await this.findError(located);
    if (placed && this.errors.length >= (this.options.maxErrors ?? Number.POSITIVE_INFINITY)) {
      this.hasMore = true;
      placed = undefined;
    }
    if (placed) this.errors.push(placed.error);
    const error = placed?.index === undefined ? undefined : placed.error;
    this.excerpts?.add(located.before + located.code + located.after, error, placed?.index);
  }

  /** Returns the errors. Call it after the last piece. */
  finish(): SqlSyntaxError[] {
    this.excerpts?.finish();
    return this.errors;
  }

  private async findError(located: LocatedPiece): Promise<PlacedError | undefined> {
    const { piece, code } = located;
    const { dialect, grammar } = this;
    // A grammar knows better than the scanner whether a block is whole.
    if (piece.part === 'cut' && !(grammar && piece.inside === 'block')) return unclosedError(located, piece, dialect);
    if (this.level === 'none' || !opensStatement(piece)) return undefined;
    const session = asText(piece.statement.session);
    const verdict = grammar && (await this.parse(grammar, code, session));
    if (verdict === 'sound') return undefined;
    if (verdict === 'unknown') this.options.onUnknown?.(located.start.line);
    const fault = typeof verdict === 'object' ? verdict : lexicalFault(code, piece.statement.type, dialect, session);
    return fault && placeFault(located, { index: fault.index, message: preview(fault.message, MAX_MESSAGE) });
  }

  private async parse(grammar: FullGrammar, text: string, session: Session): Promise<Verdict> {
    const { sql, variables } = withoutClientText(text, this.dialect, session);
    try {
      const verdict = await grammar(sql, session);
      // `:name` may stand for any text.
      return typeof verdict === 'object' && variables.includes(verdict.index) ? 'unknown' : verdict;
    } catch (error) {
      return { index: 0, message: `the statement could not be checked: ${errorMessage(error)}` };
    }
  }
}
