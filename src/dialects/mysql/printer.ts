import { plainSession } from '../../sql/session.js';
import { wordOf } from '../../syntax/inspect.js';
import { words } from '../../syntax/printer/expressions.js';
import { SqlPrinter } from '../../syntax/printer/statements.js';
import type { ClauseName } from '../../syntax/printer/tables.js';
import type { Expression } from '../../syntax/tree/index.js';
import { mysqlLiterals } from './literals.js';
import { mysqlGrammar, mysqlSyntax } from './syntax.js';

class MysqlPrinter extends SqlPrinter {
  protected override readonly clauseOrder: readonly ClauseName[] = [
    'CHARACTER SET',
    'COLLATE',
    'BINARY',
    'generated',
    'nullability',
    'default clause',
    'ON UPDATE',
    'identity',
    'INVISIBLE',
    'COMMENT',
  ];

  /** Only literals and CURRENT_TIMESTAMP may be a default without parentheses. */
  protected override defaultValue(value: Expression): string {
    const isTime = (value.kind === 'name' || value.kind === 'call') && wordOf(value) === 'CURRENT_TIMESTAMP';
    return isTime || this.isLiteral(value) ? this.expression(value) : this.parenthesized(value);
  }

  protected override indexTarget(table: string, method: string | undefined): string {
    return words(method, table);
  }
}

export const mysqlPrinter = new MysqlPrinter(mysqlSyntax, mysqlGrammar(plainSession), mysqlLiterals.withEscapes!);
