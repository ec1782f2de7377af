import type { Boundary } from './boundary.js';
import { Opening } from './boundary.js';
import type { ScriptDialect } from './dialect.js';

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

/**
 * Adapts a dialect for checking, so that a forgotten `)` spoils one statement. psql would read on to the end of the
 * file.
 */
export function recovering(dialect: ScriptDialect): ScriptDialect {
  return { ...dialect, boundary: () => new RecoveringBoundary(dialect.boundary()) };
}
