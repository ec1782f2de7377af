import { scriptDialects } from '../../dialects/index.js';
import { recovering } from '../../dialects/recovering.js';
import { Dump, type ReadOptions } from '../../scan/dump.js';
import type { SelectionOptions } from '../../scan/selection.js';
import type { CheckLevel } from '../../script/checker.js';
import { type ListedStatement, listStatements, type StatementSink } from './list.js';
import { finishCheck, type ListedError, openChecker } from './syntax-errors.js';

export type { ListedStatement, StatementSink };

export interface StatementsOptions extends ReadOptions, SelectionOptions {
  /** `false` leaves the type, the content or the positions out of each statement. */
  types?: boolean;
  content?: boolean;
  positions?: boolean;
  checkSyntax?: boolean;
  /** Checking stops after this many errors. Default: 5. `Infinity` finds all. */
  maxErrors?: number;
  /** Gives each error a `context` of this many lines before and after its own. */
  contextLines?: number;
  /** Gives each error its `statement`. */
  errorStatement?: boolean;
}

export interface StatementsResult {
  dialect: string;
  statements: ListedStatement[];
  errors: ListedError[];
  input_file: string;
  dialect_confidence: string;
  statement_count: number;
  /** The kind of check that was made. `lexical` finds only unclosed strings, comments, parentheses and blocks. */
  syntax_check: CheckLevel;
  warnings: string[];
}

export type StatementsSummary = Omit<StatementsResult, 'statements'>;

/** Does the work of `statements` in flat memory, by handing each statement to `sink`. */
export async function streamStatements(options: StatementsOptions, sink: StatementSink): Promise<StatementsSummary> {
  const dialects = options.checkSyntax ? scriptDialects.map(recovering) : scriptDialects;
  return Dump.use(options, { dialects }, async (dump) => {
    const { dialect, warnings } = dump;
    const checker = await openChecker(dump, options);
    sink.begin?.(dialect.name);
    const count = await listStatements(dump, checker, options, sink);
    const errors = finishCheck(dump, checker, options);

    return {
      dialect: dialect.name,
      errors,
      input_file: dump.path ?? '-',
      dialect_confidence: dump.confidence,
      statement_count: count,
      syntax_check: checker.level,
      warnings: warnings.list(),
    };
  });
}

/** Lists a script's statements, and on request its syntax errors. The result holds them all: `readStatements` does not. */
export async function statements(options: StatementsOptions): Promise<StatementsResult> {
  const found: ListedStatement[] = [];
  const { dialect, ...rest } = await streamStatements(options, {
    statement: (statement) => found.push(statement),
    data(text) {
      found.at(-1)!.data += text;
    },
  });
  return { dialect, statements: found, ...rest };
}
