import type { ScriptDialect } from '../../dialects/dialect.js';
import type { Dump } from '../../scan/dump.js';
import { SyntaxChecker } from '../../script/checker.js';
import { plural } from '../../support/format.js';

interface CheckOptions {
  checkSyntax?: boolean;
  maxErrors?: number;
  contextLines?: number;
  errorStatement?: boolean;
}

export interface ListedError {
  line: number;
  column: number;
  message: string;
  context?: string;
  statement?: string;
}

const DEFAULT_MAX_ERRORS = 5;

export function openChecker({ dialect, warnings }: Dump<ScriptDialect>, options: CheckOptions): Promise<SyntaxChecker> {
  const { checkSyntax = false, maxErrors = DEFAULT_MAX_ERRORS, contextLines } = options;
  const onUnknown = (line: number): void =>
    warnings.add(
      `the grammar cannot judge the statement at line ${line}, so it had only the lexical checks`,
      'unknown',
    );
  return SyntaxChecker.open(dialect, { maxErrors, contextLines, onUnknown }, checkSyntax);
}

/** Returns the errors that the checker found, and warns of what it did not look at. */
export function finishCheck(dump: Dump<ScriptDialect>, checker: SyntaxChecker, options: CheckOptions): ListedError[] {
  const { dialect, warnings } = dump;
  const { maxErrors = DEFAULT_MAX_ERRORS } = options;
  const errors = checker.finish().map(({ line, column, message, context, statement }) => ({
    line,
    column,
    message,
    ...(context !== undefined && { context }),
    ...(options.errorStatement && { statement }),
  }));
  if (dump.damage?.code === 'NOT_SQL' && errors.length === 0) throw dump.damage;
  if (checker.level === 'lexical') {
    warnings.once(
      `there is no grammar for ${dialect.title}, so only unclosed strings, comments, parentheses and blocks were looked for`,
    );
  }
  if (checker.hasMore)
    warnings.once(`checking stopped after ${plural(maxErrors, 'error')}; --all-errors shows the rest`);
  return errors;
}
