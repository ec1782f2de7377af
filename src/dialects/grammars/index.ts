import { Opening } from '../boundary.js';
import type { Boundary, Dialect, ScriptDialectName } from '../dialect.js';
import type { SyntaxRules } from './grammar.js';

/** BEGIN is no reserved word in MySQL, so only what follows tells a block from a column. */
const MYSQL_BLOCK_STARTS =
  /^(NOT|DECLARE|SELECT|INSERT|UPDATE|DELETE|REPLACE|SET|IF|CASE|WHILE|LOOP|REPEAT|RETURN|CALL|BEGIN|CREATE|DROP|START)$/;

const rules: Record<ScriptDialectName, SyntaxRules> = {
  postgres: { loadGrammar: async () => (await import('./postgres.js')).loadPostgresGrammar() },
  oracle: { loadGrammar: async () => (await import('./plsql.js')).loadPlsqlGrammar() },
  mysql: {
    opensBlock: (next, type) =>
      /^(CREATE_(PROCEDURE|FUNCTION|TRIGGER|EVENT)|BEGIN|BLOCK)$/.test(type) && MYSQL_BLOCK_STARTS.test(next),
    otherEnds: ['IF', 'LOOP', 'WHILE', 'REPEAT', 'FOR'],
  },
  mssql: {
    opensBlock: (next) => !/^(TRAN|TRANSACTION|DISTRIBUTED|DIALOG|CONVERSATION)$/.test(next),
    otherEnds: ['CONVERSATION'],
  },
  sqlite: {},
  cql: {},
};

export function syntaxRulesOf(dialect: Dialect): SyntaxRules {
  return rules[dialect.name];
}

/** Only the actions of a PostgreSQL rule may have semicolons between parentheses. */
class RecoveringBoundary implements Boundary {
  private readonly rule = new Opening(/^CREATE (OR REPLACE )?RULE /);

  constructor(private readonly inner: Boundary) {}

  token(key: string, depth: number): boolean {
    this.rule.add(key);
    return this.inner.token(key, depth);
  }

  delimiter(depth: number): boolean {
    return this.inner.delimiter(this.rule.matches ? depth : 0);
  }

  get inBlock(): boolean {
    return this.inner.inBlock;
  }
}

/** The dialect for checking: a forgotten `)` spoils one statement, where psql would read on to the end of the file. */
export function recovering(dialect: Dialect): Dialect {
  return { ...dialect, boundary: () => new RecoveringBoundary(dialect.boundary()) };
}
