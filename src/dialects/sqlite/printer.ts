import { SqlPrinter } from '../../syntax/printer/statements.js';
import type { ClauseName } from '../../syntax/printer/tables.js';
import type { Expression } from '../../syntax/tree/index.js';
import { sqliteLiterals } from './literals.js';
import { sqliteGrammar, sqliteSyntax } from './syntax.js';

class SqlitePrinter extends SqlPrinter {
  protected override readonly clauseOrder: readonly ClauseName[] = [
    'key',
    'identity',
    'COLLATE',
    'generated',
    'nullability',
    'default clause',
  ];

  /** Only literals and names such as CURRENT_DATE may be a default without parentheses. */
  protected override defaultValue(value: Expression): string {
    return value.kind === 'name' || this.isLiteral(value) ? this.expression(value) : this.parenthesized(value);
  }
}

export const sqlitePrinter = new SqlitePrinter(sqliteSyntax, sqliteGrammar, sqliteLiterals.plain);
