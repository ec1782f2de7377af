import type { Boundary } from '../boundary.js';
import { Opening } from '../boundary.js';

/** A trigger ends at `; END ;` and nowhere else, so the END of a CASE cannot close it. */
export class SqliteBoundary implements Boundary {
  private readonly trigger = new Opening(/^(EXPLAIN (QUERY PLAN )?)?CREATE (TEMP |TEMPORARY )?TRIGGER /);
  private afterDelimiter = false;
  private afterEnd = false;

  token(key: string): boolean {
    this.trigger.add(key);
    this.afterEnd = this.afterDelimiter && key === 'END';
    this.afterDelimiter = false;
    return false;
  }

  delimiter(): boolean {
    this.afterDelimiter = true;
    return !this.inBlock;
  }

  get inBlock(): boolean {
    return this.trigger.matches && !this.afterEnd;
  }
}
