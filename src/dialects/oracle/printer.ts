import type { Identifier } from '../../sql/names.js';
import { words } from '../../syntax/printer/expressions.js';
import { SqlPrinter } from '../../syntax/printer/statements.js';
import type { Limit, Parameter } from '../../syntax/tree/index.js';
import { oracleLiterals } from './literals.js';
import { oracleGrammar, oracleSyntax } from './syntax.js';

class OraclePrinter extends SqlPrinter {
  protected override readonly returnsWord = 'RETURN';

  protected override limit(limit: Limit): string {
    return this.fetchFirst(limit);
  }

  protected override tableAlias(alias: Identifier): string {
    return this.identifier(alias);
  }

  protected override oneColumn(definition: string): string {
    return `(${definition})`;
  }

  protected override parameter({ mode, name, type, default: value }: Parameter): string {
    return words(name && this.identifier(name), mode, type.written, this.clause('DEFAULT', value));
  }
}

export const oraclePrinter = new OraclePrinter(oracleSyntax, oracleGrammar, oracleLiterals.plain);
