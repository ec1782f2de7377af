import type { Boundary } from '../boundary.js';
import { Opening } from '../boundary.js';

/** As in psql, a semicolon ends nothing inside parentheses or a routine's `BEGIN ATOMIC … END`. */
export class PostgresBoundary implements Boundary {
  private readonly routine = new Opening(/^CREATE (OR REPLACE )?(FUNCTION|PROCEDURE) /);
  private blocks = 0;

  token(key: string, depth: number): boolean {
    this.routine.add(key);
    if (!this.routine.matches || depth > 0) return false;
    if (key === 'BEGIN' || (key === 'CASE' && this.inBlock)) this.blocks++;
    if (key === 'END' && this.inBlock) this.blocks--;
    return false;
  }

  delimiter(depth: number): boolean {
    return depth === 0 && !this.inBlock;
  }

  get inBlock(): boolean {
    return this.blocks > 0;
  }
}
