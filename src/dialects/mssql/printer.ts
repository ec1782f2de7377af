import { words } from '../../syntax/printer/expressions.js';
import { SqlPrinter } from '../../syntax/printer/statements.js';
import type { ClauseName } from '../../syntax/printer/tables.js';
import type { CreateTrigger, Expression, Generated, Limit, Parameter } from '../../syntax/tree/index.js';
import { mssqlLiterals } from './literals.js';
import { mssqlGrammar, mssqlSyntax } from './syntax.js';

class MssqlPrinter extends SqlPrinter {
  protected override readonly clauseOrder: readonly ClauseName[] = [
    'COLLATE',
    'generated',
    'identity',
    'nullability',
    'default clause',
  ];
  protected override readonly indexWord = 'INDEX';

  protected override hex(digits: string): string {
    return `0x${digits}`;
  }

  protected override limit(limit: Limit): string {
    return this.fetchFirst(limit);
  }

  protected override defaultValue(value: Expression): string {
    return this.parenthesized(value);
  }

  protected override generated({ value, isStored }: Generated): string {
    return words('AS', this.enclosedValue(value), isStored && 'PERSISTED');
  }

  protected override oneColumn(definition: string): string {
    return definition;
  }

  protected override triggerHead(trigger: CreateTrigger): string {
    return words('ON', this.name(trigger.table), this.triggerEvents(trigger, ', '), trigger.options?.text, 'AS');
  }

  protected override parameter(parameter: Parameter): string {
    return words(super.parameter({ ...parameter, default: undefined }), this.clause('=', parameter.default));
  }
}

export const mssqlPrinter = new MssqlPrinter(mssqlSyntax, mssqlGrammar, mssqlLiterals.plain);
